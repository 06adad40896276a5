namespace Bptf.Storage.Status;

/// <summary>
/// Tells which roles are running on a store. Each holds a lock, which ends with its process however that ends.
/// </summary>
public static class RunningRoles
{
    public const string Ingestor = "ingestor";
    public const string Aggregator = "aggregator";
    public const string Trainer = "trainer";

    private const string Prefix = "running.";

    /// <summary>Says that roles are running, until disposed. Any number of processes may play one role.</summary>
    /// <returns>Null on a read-only store, which a dashboard may well serve.</returns>
    public static IDisposable? Announce(Store store, params IEnumerable<string> roles)
    {
        var name = Prefix + string.Join('+', roles.Distinct().Order(StringComparer.Ordinal));
        try
        {
            return Enumerable.Range(0, int.MaxValue)
                .Select(number => store.TryLock($"{name}.{number}"))
                .First(held => held is not null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Writes nothing, so it also works on a read-only store.</summary>
    public static IReadOnlyList<string> Read(Store store) =>
    [
        .. store.Disk.List(store.PathOf("locks"), Prefix + "*.lock")
            .Where(file => IsHeld(file.FullName))
            .SelectMany(file => file.Name.Split('.')[1].Split('+'))
            .Distinct(),
    ];

    private static bool IsHeld(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return false;
        }
        catch (Exception error) when (error is FileNotFoundException or UnauthorizedAccessException)
        {
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
