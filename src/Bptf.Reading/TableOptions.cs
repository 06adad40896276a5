using Bptf.Reading.Columns;

namespace Bptf.Reading;

/// <summary>How to read a date such as 01/02/2024.</summary>
public enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>
/// What a column of actions holds, where a number such as 14 may be the root 14 or the event code 014.
/// </summary>
public enum CodeKind
{
    Root,
    Event,
}

/// <summary>What a file's rows do to those that its feed has already.</summary>
[Flags]
public enum MergeMode
{
    /// <summary>They are added, also where they are totals, or repeat another file's rows or ids.</summary>
    Add = 1,

    /// <summary>The caller is putting them in the place of all that the feed holds on the days they cover.</summary>
    Replace = 2,
}

/// <summary>What a user says of how to read a table. What is left out is worked out from the file.</summary>
public sealed record TableOptions
{
    /// <summary>Which column holds what, as <c>role=name,role=name</c>.</summary>
    public string? Columns { get; init; }

    public CodeKind? Codes { get; init; }

    public MergeMode? Merge { get; init; }

    public bool Adds => Merge?.HasFlag(MergeMode.Add) == true;

    public bool Replaces => Merge?.HasFlag(MergeMode.Replace) == true;
    /// <returns>What is wrong with a value for <see cref="Columns"/>, to follow its name, or null.</returns>
    public static string? ProblemWithColumns(string? columns) => NamedColumns.ProblemWith(columns);
}
