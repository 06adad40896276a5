using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Columns;

/// <summary>What a column can be for.</summary>
internal enum Role
{
    Date,
    Year,
    Month,
    Day,
    Week,
    Sender,
    Receiver,
    Action,
    Count,
    Id,
    Url,
}

/// <summary>The columns that a user has named, as in <c>sender=actor1,count=none</c>.</summary>
internal sealed class NamedColumns
{
    private const string None = "none";

    private static readonly Role[] Optional = [Role.Count, Role.Id, Role.Url];

    private readonly Dictionary<Role, string> _names = [];
    private readonly string? _problem;

    private NamedColumns(string? text)
    {
        foreach (var choice in text?.Split(',') ?? [])
        {
            _problem ??= Add(choice);
        }

        if (Has(Role.Year) != (Has(Role.Month) || Has(Role.Week))
            || (Has(Role.Day) && !Has(Role.Month)) || (Has(Role.Month) && Has(Role.Week)))
        {
            _problem ??= "must name year together with month or with week, and day only with month";
        }
    }

    public static string? ProblemWith(string? text) => new NamedColumns(text)._problem;

    public static NamedColumns Parse(string? text)
    {
        var columns = new NamedColumns(text);
        return columns._problem is null ? columns : throw new UsageException($"--columns {columns._problem}.");
    }

    public static string WordFor(Role role) => role.ToString().ToLowerInvariant();

    public bool Has(Role role) => _names.ContainsKey(role);

    /// <returns>
    /// The column for a role, -1 where the user says that there is none, or null where they do not say.
    /// </returns>
    public int? Find(Role role, Header header)
    {
        if (!_names.TryGetValue(role, out var name))
        {
            return null;
        }

        return name == None ? -1 : header.FindNamed(name);
    }

    /// <summary>Whether the row taken for a header has a date in the named column, and so is data.</summary>
    public bool FindsADateIn(Header header)
    {
        if (Find(Role.Date, header) is { } date)
        {
            var value = header.NameOf(date);
            return DateSpelling.Parse(value).IsDate || DateSpelling.ParseMonth(value) is not null;
        }

        return Find(Role.Year, header) is { } year && DateSpelling.ParseMonth($"{header.NameOf(year)}-01") is not null;
    }

    /// <summary>Whether the user has given a column a role.</summary>
    public bool Takes(int column, Header header) => _names.Keys.Any(role => Find(role, header) == column);

    /// <summary>The named columns that a header does not have, each as its role and name.</summary>
    public IEnumerable<string> AbsentFrom(Header header) => _names
        .Where(named => named.Value != None && header.FindNamed(named.Value) < 0)
        .Select(named => $"{WordFor(named.Key)} ('{named.Value}')");

    private string? Add(string choice)
    {
        if (choice.Split('=', 2, StringSplitOptions.TrimEntries) is not [var word, { Length: > 0 } name])
        {
            return $"must be written role=name,role=name, not '{choice}'";
        }

        var roles = Enum.GetValues<Role>();
        var at = Array.FindIndex(roles, role => WordFor(role).Equals(word, StringComparison.OrdinalIgnoreCase));
        if (at < 0)
        {
            return $"has no role '{word}': the roles are {string.Join(", ", roles.Select(WordFor))}";
        }

        if (name == None && !Optional.Contains(roles[at]))
        {
            return $"can give none only for count, id and url, not for {word}";
        }

        if (name != None && _names.ContainsValue(name))
        {
            return $"gives '{name}' two roles";
        }

        return _names.TryAdd(roles[at], name) ? null : $"names the {word} twice";
    }
}
