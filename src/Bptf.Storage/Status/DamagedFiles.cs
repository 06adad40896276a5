using Bptf.Shared.Errors;

namespace Bptf.Storage.Status;

/// <summary>The files that a reader had to do without, so that it can go on and then say so.</summary>
public sealed class DamagedFiles(Store store)
{
    private readonly List<DamagedFile> _files = [];

    public IReadOnlyList<DamagedFile> Files => _files;

    /// <summary>What is read from <paramref name="path"/>, or null where that fails.</summary>
    public T? Try<T>(string path, Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (BptfException.IsExpected(error))
        {
            Add(path, error);
            return null;
        }
    }

    public void Add(string path, Exception error)
    {
        var (file, reason) = error is DamagedFileException known ? (known.Path, known.Reason) : (path, error.Message);
        var damaged = new DamagedFile(
            Path.GetRelativePath(store.Root, file),
            reason.Replace(store.Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal).TrimEnd('.'));
        if (!_files.Contains(damaged))
        {
            _files.Add(damaged);
        }
    }
}
