using Bptf.Shared.Time;

namespace Bptf.Reading;

/// <summary>A file to ingest, and what is known of it beforehand.</summary>
public sealed record ExportFile(string Path)
{
    public const string StandardInput = "-";

    internal const string NameOfAnother = "its name is not that of a table of events";
    private static readonly string[] OtherEndings =
        [".md", ".pdf", ".md5", ".part", ".partial", ".crdownload", ".tmp"];

    private static readonly string[] OtherBeginnings =
    [
        ".", "~$", "readme", "license", "changes.txt", "md5sums", "filesizes", "lastupdate", "masterfilelist",
        "_SUCCESS", "_metadata", "_common_metadata", "_started_", "_committed_",
    ];

    private static readonly string[] OtherGdeltFiles = [".mentions.csv", ".gkg.csv", ".gkgcounts.csv"];

    /// <summary>What messages and the export's notice call it.</summary>
    public string Name { get; init; } = Path == StandardInput ? "standard input" : System.IO.Path.GetFileName(Path);

    /// <summary>The feed to count it in. By default its format decides.</summary>
    public string? Feed { get; init; }

    /// <summary>The time it covers. By default its rows decide.</summary>
    public IReadOnlyList<Period>? Covers { get; init; }

    /// <summary>The order of day and month. By default its dates must show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>What the user says of how to read it.</summary>
    public TableOptions Options { get; init; } = new();

    /// <summary>Today in UTC. Rows of later than tomorrow are rejected; without it, none are.</summary>
    public DateOnly? Today { get; init; }

    /// <summary>Whether it was only found beside others, and is passed over if it has no header of events.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Why it is not even opened, or null.</summary>
    public string? PassedOverSince { get; init; }

    /// <summary>The files that some paths name, in order, with each folder's files by name.</summary>
    public static List<ExportFile> Find(IEnumerable<string> paths, string? feed) =>
        [.. paths.SelectMany(FilesAt).Select(file => file with { Feed = feed })];

    /// <summary>Whether a name is that of something else that is often kept beside exports.</summary>
    public static bool IsPassedOver(string name) =>
        Array.Exists(OtherBeginnings, start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase))
        || Array.Exists(OtherEndings, end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase))
        || Array.Exists(OtherGdeltFiles, part => name.Contains(part, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a name is that of JSON, which beside exports is as often a log or a manifest.</summary>
    internal static bool MayBeOtherJson(string name) =>
        System.IO.Path.GetExtension(name).ToUpperInvariant() is ".JSON" or ".JSONL";

    // A folder with nothing to read stands for itself, so that it is reported rather than taken for a success.
    private static List<ExportFile> FilesAt(string path)
    {
        var found = Directory.Exists(path) ? FilesIn(path) : [];
        return found.Exists(file => file.PassedOverSince is null)
            ? found
            : [.. found, path == StandardInput ? new(path) : new(path) { Name = path }];
    }

    private static List<ExportFile> FilesIn(string folder)
    {
        try
        {
            return [.. Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal).SelectMany(FilesOf)];
        }
        catch (UnauthorizedAccessException)
        {
            return [new(folder) { Name = folder }];
        }

        static List<ExportFile> FilesOf(string path)
        {
            var file = new ExportFile(path) { Name = path, IsOptional = MayBeOtherJson(path) };
            return IsPassedOver(System.IO.Path.GetFileName(path)) ? [file with { PassedOverSince = NameOfAnother }]
                : !Directory.Exists(path) ? [file]
                : new DirectoryInfo(path).LinkTarget is null ? FilesIn(path)
                : [file with { PassedOverSince = "it is a link to a folder" }];
        }
    }
}
