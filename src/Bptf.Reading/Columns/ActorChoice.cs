using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Columns;

/// <summary>
/// Chooses the sender's and the receiver's columns as a pair. A name such as <c>source</c> has several meanings, so
/// two columns whose names belong together, and whose values are countries, come before any that only share a name.
/// </summary>
internal static class ActorChoice
{
    /// <summary>The share of a column's values that must be countries as they stand for it to count as clean.</summary>
    private const double CleanShare = 0.9;

    /// <summary>How the two names of a pair start.</summary>
    private static readonly (string Sender, string Receiver)[] Stems =
    [
        ("actor1", "actor2"), ("sender", "receiver"), ("sender", "recipient"), ("sender", "target"),
        ("source", "target"), ("source", "destination"), ("src", "tgt"), ("src", "dst"), ("from", "to"),
        ("country1", "country2"), ("countrya", "countryb"), ("sidea", "sideb"), ("initiator", "target"),
        ("initiator", "recipient"), ("origin", "destination"), ("actor", "recipient"), ("actor", "target"),
    ];

    /// <summary>How they end, in groups from the surest to the least sure.</summary>
    private static readonly string[][] Endings =
    [
        ["countrycode", "country", "countryabbr", "countryiso", "countryiso3", "countryname"],
        ["", "code", "iso", "iso3", "iso2", "root", "entity", "actorentity", "actor", "actorfull"],
        ["name"],
    ];

    private static readonly Dictionary<string, Spelling> Senders = Spell(Stems.Select(stem => stem.Sender));
    private static readonly Dictionary<string, Spelling> Receivers = Spell(Stems.Select(stem => stem.Receiver));

    public static bool SenderIsNamedIn(Header header) => header.Columns.Select(header.KeyOf).Any(Senders.ContainsKey);

    public static bool ReceiverIsNamedIn(Header header) =>
        header.Columns.Select(header.KeyOf).Any(Receivers.ContainsKey);

    public static (int Sender, int Receiver) Choose(ColumnCandidates table)
    {
        var receivers = Sides(table, Role.Receiver, Receivers);
        var pairs = Sides(table, Role.Sender, Senders)
            .SelectMany(_ => receivers, (sender, receiver) => new Pair(sender, receiver))
            .OrderBy(pair => pair.Standing)
            .ThenByDescending(pair => pair.CleanSides)
            .ThenBy(pair => pair.Vagueness)
            .ToList();
        var best = pairs[0];
        var rival = pairs.Skip(1).Where(pair => IsRival(table, best, pair))
            .MinBy(pair => pair.Sender == best.Sender || pair.Receiver == best.Receiver);
        if (rival is not null)
        {
            string Show(Pair pair) => $"{table.Show(pair.Sender.Column)} and {table.Show(pair.Receiver.Column)}";
            string Choice(Pair pair) =>
                $"{table.Choice(Role.Sender, pair.Sender.Column)},{table.Choice(Role.Receiver, pair.Receiver.Column)}";

            throw table.Ambiguous(
                $"the actors may be in {Show(best)} or in {Show(rival)}", Choice(best), Choice(rival));
        }

        return (best.Sender.Column, best.Receiver.Column);
    }

    /// <summary>Refuses a column named <c>source</c> that may hold news outlets.</summary>
    public static void Check(ColumnCandidates table, int sender, int receiver)
    {
        var sample = table.Sample;
        if (table.Named(Role.Sender) is null && table.Header.KeyOf(sender) == "source" && !sample.IsEmpty(sender)
            && sample.Share(sender, MayBeActor) < 0.5 && sample.Share(receiver, HasCountry) >= CleanShare)
        {
            var example = Field.Show(sample.Values(sender).First(value => !HasCountry(value)));
            throw TableErrors.OwnLabels(
                table.FileName,
                table.Line,
                $"{table.Show(sender)} holds {example} and not countries, so it may be who reported the event; " +
                "name the sender's column, even if it is this one, with --columns sender=NAME");
        }
    }

    /// <summary>Whether a column has CAMEO's whole actor codes, among which REL is a role and no actor.</summary>
    public static bool HoldsWholeCodes(ColumnCandidates table, int column)
    {
        var key = table.Header.KeyOf(column);
        var isGdeltsCountry = key is "actor1countrycode" or "actor2countrycode";
        return key is "actor1code" or "actor2code" || table.Sample.Values(column)
            .Any(value => ActorCodes.IsWhole(value) || (isGdeltsCountry && ActorCodes.IsRole(value)));
    }

    private static Dictionary<string, Spelling> Spell(IEnumerable<string> stems)
    {
        var spellings = new Dictionary<string, Spelling>();
        foreach (var stem in stems)
        {
            foreach (var (vagueness, endings) in Endings.Index())
            {
                foreach (var ending in endings)
                {
                    spellings.TryAdd(stem + ending, new(stem, ending, vagueness));
                }
            }
        }

        return spellings;
    }

    private static List<Side> Sides(ColumnCandidates table, Role role, Dictionary<string, Spelling> spellings)
    {
        List<int> columns = table.Named(role) is { } named ? [named] : table.WithKeys([.. spellings.Keys]);
        if (columns.Count == 0)
        {
            var word = NamedColumns.WordFor(role);
            throw table.Refusal($"no column is left for the {word}; name it with --columns {word}=NAME");
        }

        return columns.ConvertAll(column =>
        {
            var spelling = spellings.GetValueOrDefault(table.Header.KeyOf(column), new("", "", 0));

            // A column of countries may be empty in every row of the sample, as where a query sorts on it.
            var isBlank = table.Sample.IsEmpty(column) && spelling.Vagueness == 0;
            return new Side(
                column,
                spelling,
                HasCountries: isBlank
                    || table.Sample.Mostly(column, MayBeActor),
                IsClean: isBlank || table.Sample.Share(column, IsCountry) >= CleanShare);
        });
    }

    // Of two columns about one actor, such as its name and its country, the better is simply taken.
    private static bool IsRival(ColumnCandidates table, Pair best, Pair other)
    {
        bool Differs(Side one, Side another)
        {
            var isBetterOfTwo = one.Spelling.Stem == another.Spelling.Stem
                && (one.Spelling.Vagueness != another.Spelling.Vagueness || one.IsClean != another.IsClean);
            return !isBetterOfTwo && table.Sample.Disagree(one.Column, another.Column, MayBeOneActor);
        }

        return other.Standing == best.Standing && other.Sender.HasCountries && other.Receiver.HasCountries
            && (Differs(best.Sender, other.Sender) || Differs(best.Receiver, other.Receiver));
    }

    private static bool MayBeOneActor(byte[] one, byte[] other) =>
        !HasCountry(one) || !HasCountry(other) || CountryOf(one) == CountryOf(other);

    private static bool MayBeActor(ReadOnlySpan<byte> value) =>
        HasCountry(value) || ActorCodes.IsRole(value) || CountryNames.IsPlaceholder(value);

    private static bool IsCountry(ReadOnlySpan<byte> value) => CountryNames.FindListed(value) != default;

    private static bool HasCountry(ReadOnlySpan<byte> value) => CountryOf(value) != default;

    private static Actor CountryOf(ReadOnlySpan<byte> value) =>
        ActorCodes.IsWhole(value) ? ActorCodes.CountryIn(value) : CountryNames.FindListed(value);

    private sealed record Spelling(string Stem, string Ending, int Vagueness);

    private sealed record Side(int Column, Spelling Spelling, bool HasCountries, bool IsClean);

    private sealed record Pair(Side Sender, Side Receiver)
    {
        public int CleanSides => (Sender.IsClean ? 1 : 0) + (Receiver.IsClean ? 1 : 0);

        public int Vagueness => Sender.Spelling.Vagueness + Receiver.Spelling.Vagueness;

        /// <summary>How well the two go together. The lowest is the best.</summary>
        public int Standing => (NamesMatch, Sender.HasCountries, Receiver.HasCountries) switch
        {
            (true, true, true) => 0,
            (true, false, false) when Sender.Spelling.Ending != "name" => 1,
            (false, true, true) => 2,
            (true, _, _) => 3,
            _ => 4,
        };

        private bool NamesMatch => Sender.Spelling.Ending == Receiver.Spelling.Ending
            && Stems.Contains((Sender.Spelling.Stem, Receiver.Spelling.Stem));
    }
}
