using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;

namespace Bptf.Ingestor;

/// <summary>What became of one file.</summary>
public sealed record ExportResult(string Name)
{
    /// <summary>The feeds it was counted in: one, unless it mixes formats.</summary>
    public IReadOnlyList<string> Feeds { get; init; } = [];

    public RowTally Tally { get; init; } = new();

    /// <summary>What became of its events in the store. It is all zeros where the transport cannot know.</summary>
    public StoreChange Change { get; init; }

    /// <summary>
    /// Why it could not be read, starting with its name. Such a file stores nothing and covers no time.
    /// </summary>
    public string? Error { get; init; }

    /// <summary>The file that holds its rejected rows.</summary>
    public string? Quarantine { get; init; }

    /// <summary>Its first few rejected rows, each as file, line and cause.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];

    /// <summary>Its error, or else its problems.</summary>
    public IReadOnlyList<string> Errors => Error is null ? Problems : [Error];

    /// <summary>Repairs and assumptions that a user should know of.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>What may leave the counts other than the user means, each with a way on.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How each of its tables was read, but for those in a publisher's own layout.</summary>
    public IReadOnlyList<TableReading> Readings { get; init; } = [];

    public IReadOnlyList<Period> Covers { get; init; } = [];

    /// <summary>What the reading alone shows of a file.</summary>
    internal static ExportResult Of(CheckedExport export)
    {
        var name = export.File.Name;
        if (export.Content is not { } content)
        {
            return new(name) { Error = export.Error };
        }

        return new(name)
        {
            Feeds = content.Parts.ConvertAll(part => part.Feed),
            Tally = content.Findings.Tally,
            Problems = content.Findings.Rejections.First,
            Notices = content.Findings.Notices(name),
            Warnings = content.Findings.Warnings(name),
            Readings = content.Readings,
        };
    }
}

public sealed record IngestSummary(IReadOnlyList<ExportResult> Results)
{
    public RowTally Total { get; } = Results.Aggregate(new RowTally(), (sum, result) => sum + result.Tally);

    public StoreChange Change { get; } = Results.Aggregate(default(StoreChange), (sum, result) => sum + result.Change);

    /// <summary>
    /// A notice for each file that lay beside the others and is no table of events. It has no result.
    /// </summary>
    public IReadOnlyList<string> PassedOver { get; init; } = [];

    /// <summary>Whether any file was unreadable, any row rejected, or every file passed over.</summary>
    public bool Failed => Total.Rejected > 0 || Results.Any(result => result.Error is not null)
        || (Results.Count == 0 && PassedOver.Count > 0);

    /// <summary>The first few events that were read.</summary>
    public IReadOnlyList<CameoEvent> FirstEvents { get; init; } = [];
}
