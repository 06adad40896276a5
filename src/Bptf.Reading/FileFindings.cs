using System.Collections;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading;

/// <summary>What the reading of one file met: tallies, rejected rows, and things to tell the user.</summary>
public sealed class FileFindings
{
    private const int ActorsNamed = 8;

    private readonly BitArray _actors = new(Actor.Capacity);
    private readonly List<string> _unlisted = [];
    private readonly HashSet<string> _noCountries = [];
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    public long Rows { get; set; }

    public long MissingActor { get; set; }

    public long SelfAction { get; set; }

    public long Unclassified { get; set; }

    /// <summary>Rows that an earlier sheet, or an earlier file of the archive, has as well.</summary>
    public long Repeated { get; set; }

    public long RepairedDates { get; set; }

    public long RestoredCodes { get; set; }

    /// <summary>Rows that were rejected for an actor that is no country, or an action that is not CAMEO's.</summary>
    public long UnknownLabels { get; set; }

    public long UrlCharacters { get; set; }

    public int Actors { get; private set; }

    public Rejections Rejections { get; } = new();

    public RowTally Tally => new()
    {
        Rows = Rows,
        Rejected = Rejections.Count,
        Skipped = new(MissingActor, SelfAction, Unclassified, Repeated),
    };

    public void Meet(Actor actor)
    {
        if (!_actors[actor.Packed])
        {
            _actors[actor.Packed] = true;
            Actors++;
            if (ActorDirectory.Find(actor) is null)
            {
                _unlisted.Add(actor.Code);
            }
        }
    }

    /// <summary>Records a value that was taken for no country, although it may be one that is not listed.</summary>
    public void NoCountry(ReadOnlySpan<byte> value)
    {
        if (_noCountries.Count < FileLimits.Actors)
        {
            _noCountries.Add(Field.Show(value));
        }
    }

    /// <summary>Records a repair or an assumption that needs nothing from the user.</summary>
    public void Note(string notice) => AddOnce(_notes, notice);

    /// <summary>Records something that may leave the counts other than the user means.</summary>
    public void Warn(string warning) => AddOnce(_warnings, warning);

    public List<string> Warnings(string fileName) => _warnings.ConvertAll(warning => $"{fileName}: {warning}");

    public List<string> Notices(string fileName)
    {
        var notices = new List<string>(_notes);
        if (RepairedDates > 0)
        {
            notices.Add($"dates that GDELT wrote a century early were repaired: {RepairedDates:N0}");
        }

        if (RestoredCodes > 0)
        {
            notices.Add($"event codes that had lost their leading zero were restored: {RestoredCodes:N0}");
        }

        if (_unlisted.Count > 0)
        {
            notices.Add($"codes of no listed country or region were counted as actors: {Some(_unlisted)}");
        }

        if (_noCountries.Count > 0)
        {
            notices.Add($"these are no listed country or region, and were taken for none: {Some(_noCountries)}");
        }
        if (Rejections.Kept < Rejections.Count)
        {
            notices.Add($"only its first {Rejections.Kept:N0} rejected rows fit in the quarantine");
        }

        return notices.ConvertAll(notice => $"{fileName}: {notice}");
    }

    private static string Some(IReadOnlyCollection<string> actors) => string.Join(", ", actors.Take(ActorsNamed))
        + (actors.Count > ActorsNamed ? $" and {actors.Count - ActorsNamed:N0} more" : "");

    private static void AddOnce(List<string> texts, string text)
    {
        if (!texts.Contains(text))
        {
            texts.Add(text);
        }
    }
}
