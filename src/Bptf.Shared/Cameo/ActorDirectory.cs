namespace Bptf.Shared.Cameo;

/// <param name="Alpha2">The two-letter ISO code. Regions have none.</param>
public sealed record ListedActor(Actor Actor, string Alpha2, string Name)
{
    public bool IsRegion => Alpha2.Length == 0;
}

/// <summary>The countries of ISO 3166, Kosovo, CAMEO's regions, and the states that have split or merged.</summary>
public static class ActorDirectory
{
    /// <summary>Today's countries, and the regions.</summary>
    public static IReadOnlyCollection<ListedActor> All { get; } = Load("actors.tsv");

    /// <summary>States that are no more. Their two-letter codes are withdrawn, or now those of others.</summary>
    public static IReadOnlyCollection<ListedActor> Former { get; } = Load("former-states.tsv");

    private static Dictionary<int, ListedActor> ByActor { get; } =
        All.Concat(Former).ToDictionary(listed => (int)listed.Actor.Packed);

    public static ListedActor? Find(Actor actor) => ByActor.GetValueOrDefault(actor.Packed);

    private static List<ListedActor> Load(string name)
    {
        using var table = new StreamReader(typeof(ActorDirectory).Assembly.GetManifestResourceStream(name)!);
        var actors = new List<ListedActor>();
        while (table.ReadLine()?.Split('\t') is [var code, var alpha2, var english])
        {
            actors.Add(new(Actor.Parse(code), alpha2, english));
        }

        return actors;
    }
}
