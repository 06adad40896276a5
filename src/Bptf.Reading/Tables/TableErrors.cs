using Bptf.Shared.Errors;

namespace Bptf.Reading.Tables;

/// <summary>Refusals after which a caller may have another way to read the file, or may pass it over.</summary>
internal static class TableErrors
{
    /// <summary>The text has no header with the columns that are needed.</summary>
    public static InputException NoHeader(string file, long? line, string reason) =>
        new(file, line, reason, new NoHeaderException());

    /// <summary>The table is sound, but its actors are not countries.</summary>
    public static InputException OwnLabels(string file, long? line, string reason) =>
        new(file, line, reason, new OwnLabelsException());

    public static bool IsForNoHeader(this InputException error) => error.InnerException is NoHeaderException;

    public static bool IsForOwnLabels(this InputException error) => error.InnerException is OwnLabelsException;

    private sealed class NoHeaderException : Exception;

    private sealed class OwnLabelsException : Exception;
}
