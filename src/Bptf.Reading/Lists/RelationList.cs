using Bptf.Shared.Labels;

namespace Bptf.Reading.Lists;

/// <summary>Reads a table of <c>from,to,actors,name</c>, whose actors are joined by <c>|</c>.</summary>
public static class RelationList
{
    private static readonly ListColumn From = new("from", "start", "startdate");
    private static readonly ListColumn To = new("to", "end", "enddate");
    private static readonly ListColumn Actors = new("actors", "countries", "states");

    /// <param name="notify">
    /// Is told of each code that names no listed country or region, and of what was assumed.
    /// </param>
    public static IReadOnlyList<Relation> Read(string path, Action<string>? notify = null) =>
        ListTable.Read(path, [From, To], [Actors], ReadRow, notify);

    private static Relation ReadRow(ListTable row)
    {
        var (from, to) = row.Span(From, To);
        var actors = row.Parts(Actors).Select(actor => row.ActorOf(actor)).Distinct().ToList();
        return actors.Count >= 3
            ? new(from, to, actors, row.Name ?? row.Text(Actors))
            : throw row.Refusal($"a relation needs three actors or more, joined by |, not '{row.Text(Actors)}'");
    }
}
