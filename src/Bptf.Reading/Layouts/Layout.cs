using Bptf.Reading.Fields;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Layouts;

internal enum Format
{
    Gdelt,

    /// <summary>GDELT's reduced file, which has whole actor codes, counts and no ids.</summary>
    Reduced,
    Icews,
    Phoenix,
    Polecat,

    /// <summary>A user's own table.</summary>
    Table,
}

/// <summary>What a table's rows are, which decides what they do to those that the store has.</summary>
internal enum RowKind
{
    /// <summary>Events with ids, each of which counts once.</summary>
    Identified,

    /// <summary>Single events without ids, which add up across files.</summary>
    Listed,

    /// <summary>Totals of cells, which replace earlier ones.</summary>
    Totals,
}

/// <summary>Which column holds what, from 0. A column that is absent is -1.</summary>
/// <param name="Feed">The feed of such rows, where the user names none.</param>
internal sealed record Layout(Format Format, string Feed, int Width)
{
    /// <summary>The fewest fields that a row may have.</summary>
    public int LeastWidth { get; init; } = Width;

    public RowKind Kind { get; init; }

    public bool IsBackfile { get; init; }

    /// <summary>Whether the sender and the receiver are written as CAMEO's whole codes, such as FRAGOV.</summary>
    public bool HasWholeCodes { get; init; }

    public int Id { get; init; } = -1;

    /// <summary>Whether every id is a number, so that any other is damage.</summary>
    public bool HasNumberedIds => Format is Format.Gdelt or Format.Icews && Feed != Feeds.Custom;

    public DateColumns Dates { get; init; } = new();

    public int Sender { get; init; } = -1;

    public int Receiver { get; init; } = -1;

    /// <summary>The whole code for the sender, such as ROUGOV.</summary>
    public int SenderCode { get; init; } = -1;

    public int ReceiverCode { get; init; } = -1;

    /// <summary>The event code or, in a user's table, any spelling of the action.</summary>
    public int Code { get; init; } = -1;

    public int Root { get; init; } = -1;

    /// <summary>The event code's label, in words.</summary>
    public int Label { get; init; } = -1;

    public int Count { get; init; } = -1;

    public int Added { get; init; } = -1;

    public int Url { get; init; } = -1;

    /// <summary>GDELT's first type for the sender, such as GOV, or a list of its sectors.</summary>
    public int SenderType { get; init; } = -1;

    public int ReceiverType { get; init; } = -1;

    public int SenderName { get; init; } = -1;

    public int ReceiverName { get; init; } = -1;

    public int Sources { get; init; } = -1;

    public int Story { get; init; } = -1;

    /// <summary>The columns that tell apart two listed events of one cell.</summary>
    public int[] Details { get; init; } = [];

    /// <summary>The columns that say which cell a row is in.</summary>
    public IEnumerable<int> CellColumns =>
        Dates.All.Concat([Sender, Receiver, Code, Root, Label]).Where(column => column >= 0);
}
