using Bptf.Storage;

namespace Bptf.Aggregator;

/// <summary>
/// Stands in for a store in a dry run, so that the run is the real one in all but its place. It is a temporary folder,
/// into which each part of the store is copied when it is first looked at.
/// </summary>
public sealed class TrialStore : IDisposable
{
    /// <param name="original">The store's folder, which need not exist. Null stands for an empty store.</param>
    public TrialStore(string? original)
    {
        var exists = original is not null && File.Exists(Path.Combine(original, "store.json"));
        var real = exists ? Store.Open(original!) : null;
        var root = Directory.CreateTempSubdirectory("bptf-").FullName;
        var disk = real is null ? new Disk { Syncs = false } : new CopyingDisk(real, root) { Syncs = false };
        Store = Store.OpenOrCreate(root, disk);
    }

    public Store Store { get; }

    public void Dispose() => Directory.Delete(Store.Root, recursive: true);

    private sealed class CopyingDisk(Store original, string root) : Disk
    {
        private readonly HashSet<string> _copied = [];

        protected override void Before(string operation, string path)
        {
            var parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar);
            lock (_copied)
            {
                switch (parts)
                {
                    case ["counts" or "coverage", var feed, ..]:
                        Copy(parts[0], feed);
                        break;
                    case ["events", var feed, ..]:
                        // Beside a running writer, a shard may be behind its events, but never ahead of them.
                        Copy("counts", feed);
                        Copy(parts[..Math.Min(3, parts.Length)]);
                        break;
                    case ["lists", ..]:
                        Copy("lists");
                        break;
                }
            }
        }

        /// <summary>Copies a folder's files, and the names of its folders.</summary>
        private void Copy(params string[] folder)
        {
            var copy = Path.Combine([root, .. folder]);
            foreach (var entry in _copied.Add(copy) ? original.Disk.List(original.PathOf(folder)) : [])
            {
                var target = Path.Combine(Directory.CreateDirectory(copy).FullName, entry.Name);
                if (entry is FileInfo file)
                {
                    file.CopyTo(target).IsReadOnly = false;
                }
                else
                {
                    Directory.CreateDirectory(target);
                }
            }
        }
    }
}
