namespace Bptf.Shared.Errors;

/// <summary>A failure whose message is all a user needs. It is shown without a stack trace.</summary>
public class BptfException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the user or their machine caused an error, rather than a bug.</summary>
    public static bool IsExpected(Exception error) =>
        error is BptfException or IOException or UnauthorizedAccessException;
}

/// <summary>A wrong flag or setting.</summary>
public sealed class UsageException(string message) : BptfException(message);

/// <summary>A file, or a line in it, that cannot be read.</summary>
public sealed class InputException(string file, long? line, string reason, Exception? cause = null)
    : BptfException(line is null ? $"{file}: {reason}" : $"{file}:{line}: {reason}", cause)
{
    public string File { get; } = file;

    public long? Line { get; } = line;

    public string Reason { get; } = reason;
}

/// <summary>A file in the store that is not as it was written.</summary>
public sealed class DamagedFileException(string path, string reason, Exception? cause = null)
    : BptfException($"{path} is damaged: {reason.TrimEnd('.')}. Run `bptf verify`.", cause)
{
    public string Path { get; } = path;

    public string Reason { get; } = reason;
}
