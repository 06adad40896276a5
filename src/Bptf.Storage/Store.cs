using Bptf.Shared;
using Bptf.Shared.Errors;
using Bptf.Storage.Counts;
using Bptf.Storage.Coverage;
using Bptf.Storage.Events;
using Bptf.Storage.Monitors;

namespace Bptf.Storage;

/// <summary>The folder that holds all of Bptf's data. Any number of processes may open it.</summary>
public sealed class Store
{
    public const int FormatVersion = 1;

    private Store(string root, Disk? disk)
    {
        Root = Path.GetFullPath(root);
        Disk = disk ?? new();
    }

    public string Root { get; }

    public Disk Disk { get; }

    public CountShards Counts => new(this);

    public EventSegments Events => new(this);

    public CoverageFiles Coverage => new(this);

    public MonitorFiles Monitors => new(this);

    public AlertJournal Journal => new(this);

    public StepHistory Steps => new(this);

    /// <summary>Where files are written before they are renamed into place.</summary>
    public string Staging => PathOf("tmp");

    /// <summary>How long a writer waits for its turn before it overtakes the holder of a <see cref="Lease"/>.</summary>
    public TimeSpan LeasePatience { get; set; } = TimeSpan.FromSeconds(15);

    private string ManifestPath => PathOf("store.json");

    /// <summary>Opens a store that exists, and writes nothing.</summary>
    public static Store Open(string root, Disk? disk = null)
    {
        var store = new Store(root, disk);
        return !store.HasManifest()
            ? throw new BptfException(
                $"There is no store in {store.Root}. Fill one with `bptf ingest`, or name another with --data.")
            : store;
    }

    public static Store OpenOrCreate(string root, Disk? disk = null)
    {
        var store = new Store(root, disk);
        if (!store.HasManifest())
        {
            store.Write(store.ManifestPath, new Manifest());
        }

        return store;
    }

    /// <summary>
    /// Like <see cref="Open"/>, but also opens a store whose <c>store.json</c> is damaged or missing.
    /// </summary>
    /// <param name="damage">What is wrong with that file, if anything.</param>
    public static Store OpenDamaged(string root, out DamagedFileException? damage)
    {
        var store = new Store(root, null);
        try
        {
            var isMissing = !store.HasManifest() && store.Feeds().Count > 0;
            damage = isMissing ? new(store.ManifestPath, "it is missing") : null;
        }
        catch (DamagedFileException error)
        {
            damage = error;
        }

        return damage is null ? Open(root) : store;
    }

    /// <summary>Writes <c>store.json</c> anew. Every other file carries its own version, so none is misread.</summary>
    public void RewriteManifest()
    {
        SetAside(ManifestPath);
        Write(ManifestPath, new Manifest());
    }

    public string PathOf(params ReadOnlySpan<string> parts) => Path.Combine([Root, .. parts]);

    /// <summary>The feeds that have counts or coverage, by name.</summary>
    public IReadOnlyList<string> Feeds() =>
        [.. FeedsIn("counts").Union(FeedsIn("events")).Union(FeedsIn("coverage")).Order(StringComparer.Ordinal)];

    /// <summary>Removes the folders of a feed that hold nothing, so that one forgotten whole is no more.</summary>
    public void RemoveEmptyFolders(string feed)
    {
        foreach (var month in Disk.List(FeedFolder("events", feed)))
        {
            Disk.DeleteIfEmpty(month.FullName);
        }

        Disk.DeleteIfEmpty(FeedFolder("counts", feed));
        Disk.DeleteIfEmpty(FeedFolder("coverage", feed));
        Disk.DeleteIfEmpty(FeedFolder("events", feed));
    }

    /// <summary>The feed that a user asked for, or the only one where they named none.</summary>
    public string ChooseFeed(string? feed) => (Feeds(), feed) switch
    {
        ([], _) => throw new BptfException($"The store in {Root} holds no events yet. Add some with `bptf ingest`."),
        ([var only], null) => only,
        (var all, null) => throw new UsageException($"Choose a feed with --feed: {string.Join(", ", all)}."),
        (var all, _) when all.Contains(feed) => feed,
        (var all, _) =>
            throw new UsageException($"There is no feed '{feed}'. The store has: {string.Join(", ", all)}."),
    };

    /// <summary>The document, or null where there is none.</summary>
    /// <exception cref="DamagedFileException">It cannot be read.</exception>
    public T? Read<T>(string path)
        where T : Document
    {
        using var file = Disk.OpenRead(path);
        return file is null ? null : Document.Decode<T>(path, file);
    }

    public void Write(string path, Document document) => Write(path, document.Encode(path));

    /// <summary>Replaces a file atomically and durably.</summary>
    public void Write(string path, ReadOnlySpan<byte> content) =>
        Disk.Replace(path, content, Directory.CreateDirectory(Staging).FullName);

    /// <summary>Keeps a copy of a damaged file in the quarantine, before it is replaced.</summary>
    public void SetAside(string path)
    {
        using var file = Disk.OpenRead(path);
        if (file is not null)
        {
            var content = new byte[file.Length];
            file.ReadExactly(content);
            Write(PathOf("quarantine", $"{Path.GetRelativePath(Root, path)}.{Guid.NewGuid():N}"), content);
        }
    }

    /// <summary>
    /// Takes a lock that lasts until it is disposed or the process ends, or null if another holds it.
    /// </summary>
    public FileStream? TryLock(string name)
    {
        var path = LockPath(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (IsHeldByAnother(error))
        {
            return null;
        }

        // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
        static bool IsHeldByAnother(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
    }

    /// <summary>Like <see cref="TryLock"/>, but gives up only after <see cref="LeasePatience"/>.</summary>
    public async Task<FileStream?> WaitForLockAsync(string name, CancellationToken cancellation)
    {
        var patience = Environment.TickCount64 + (long)LeasePatience.TotalMilliseconds;
        FileStream? held;
        while ((held = TryLock(name)) is null && Environment.TickCount64 < patience)
        {
            await Task.Delay(10, cancellation);
        }

        return held;
    }

    internal static void RequireKnownVersion(string path, int version)
    {
        if (version > FormatVersion)
        {
            throw new BptfException(
                $"{path} has format version {version}, and this bptf reads up to version {FormatVersion}. " +
                "It was left as it is. Upgrade bptf to open it.");
        }
    }

    internal string LockPath(string name) => PathOf("locks", name + ".lock");

    /// <summary>A feed's folder, named so that Parquet tools read the feed as a column.</summary>
    internal string FeedFolder(string part, string feed) => PathOf(part, "feed=" + NameRule.Require(feed, "feed"));

    private bool HasManifest() => Read<Manifest>(ManifestPath) is not null;

    private IEnumerable<string> FeedsIn(string part) =>
        Disk.List(PathOf(part), "feed=*").Select(folder => folder.Name["feed=".Length..])
            .Where(f => NameRule.IsValid(f));

    private sealed record Manifest : Document;
}
