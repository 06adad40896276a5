namespace Bptf.Shared.Cameo;

/// <param name="Alpha2">The two-letter ISO code. Regions have none.</param>
public sealed record ListedActor(Actor Actor, string Alpha2, string Name)
{
    public bool IsRegion => Alpha2.Length == 0;
}

/// <summary>The countries of ISO 3166, Kosovo, and CAMEO's regions.</summary>
public static class ActorDirectory
{
    private static readonly Dictionary<int, ListedActor> ByActor = Load();

    public static IReadOnlyCollection<ListedActor> All => ByActor.Values;

    public static ListedActor? Find(Actor actor) => ByActor.GetValueOrDefault(actor.Packed);

    private static Dictionary<int, ListedActor> Load()
    {
        using var table = new StreamReader(typeof(ActorDirectory).Assembly.GetManifestResourceStream("actors.tsv")!);
        var actors = new Dictionary<int, ListedActor>();
        while (table.ReadLine()?.Split('\t') is [var code, var alpha2, var name])
        {
            var actor = Actor.Parse(code);
            actors.Add(actor.Packed, new(actor, alpha2, name));
        }

        return actors;
    }
}
