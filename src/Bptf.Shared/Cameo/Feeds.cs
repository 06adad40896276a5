namespace Bptf.Shared.Cameo;

/// <summary>A feed is a stream of events that is counted by itself. Its name obeys <see cref="NameRule"/>.</summary>
public static class Feeds
{
    public const string Gdelt1 = "gdelt1";
    public const string Gdelt2 = "gdelt2";
    public const string Icews = "icews";
    public const string Custom = "custom";

    /// <summary>The feed of generated events that <c>bptf demo</c> writes.</summary>
    public const string Synthetic = "synthetic";

    /// <summary>Whether the publisher has stopped for good, so that the feed is never stale.</summary>
    public static bool IsArchive(string feed) => feed is Icews or Synthetic;
}
