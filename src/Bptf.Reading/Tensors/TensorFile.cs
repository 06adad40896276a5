using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tensors;

/// <summary>A file to fit. Exactly one of its three forms is set.</summary>
/// <param name="Notices">How it was read, and what was assumed.</param>
public sealed record TensorFile(IReadOnlyList<string> Notices)
{
    /// <summary>Events between countries, with CAMEO's actions.</summary>
    public CountCell[]? Events { get; private init; }

    public LabelledTensor? Labelled { get; private init; }

    public FrosttFile? Indexed { get; private init; }

    /// <summary>How many rows were rejected, and left out.</summary>
    public long Rejected { get; private init; }

    /// <summary>The first few of them, each as file, line and cause.</summary>
    public IReadOnlyList<string> Problems { get; private init; } = [];

    /// <param name="modes">The columns that are the modes, the last being time. By default the file decides.</param>
    /// <exception cref="InputException">The file is damaged, or in no known format.</exception>
    public static TensorFile Read(
        string path,
        TableOptions options,
        DateOrder? order,
        IReadOnlyList<string>? modes,
        CancellationToken cancellation)
    {
        var file = FileCounts.OneFile(path) with { Options = options, DateOrder = order };
        using var source = ExportSource.Open(file, Path.GetTempPath(), cancellation);
        if (modes is not null)
        {
            return ReadLabelled(file, source, modes);
        }

        if (NumpyTensor.IsIn(source))
        {
            return Of(NumpyTensor.Read(file.Name, source));
        }

        if (source.Members is [var text] && FrosttFile.IsNamed(path))
        {
            return Of(TensorText.Read(text));
        }

        try
        {
            var counts = FileCounts.Read(file, source, cancellation);
            if (HasOwnLabels(counts))
            {
                return ReadLabelled(file, source, null);
            }

            // Where no row is sound, the steps may be numbers or years rather than dates.
            var hasNoDates = counts.Readings.Count > 0 && counts.Tally.Rejected == counts.Tally.Rows;
            var labelled = hasNoDates ? ReadLabelled(file, source, null) : null;
            return labelled is not null && HasNumberedSteps(labelled.Labelled!) ? labelled : Of(counts);
        }
        catch (InputException error) when (error.IsForNoHeader() || error.IsForOwnLabels())
        {
            return source.Members is [var only] && TensorText.IsIn(only)
                ? Of(TensorText.Read(only))
                : ReadLabelled(file, source, null);
        }
    }

    // One unknown label among many rows is a mistake in a table of countries. More are the table's own.
    private static bool HasOwnLabels(FileCounts counts) =>
        counts.UnknownLabels > 1 || counts.UnknownLabels * 4 > counts.Tally.Rows;

    private static bool HasNumberedSteps(LabelledTensor tensor) => tensor.Counts.Length > 0
        && Array.TrueForAll(tensor.Labels[^1], step => step.Length <= 4 && step.All(char.IsAsciiDigit));

    private static TensorFile Of(FrosttFile tensor) => new(tensor.Notices) { Indexed = tensor };

    private static TensorFile Of(FileCounts counts)
    {
        var readings = counts.Readings.Select(reading =>
            $"{reading.File}: columns: {reading.ColumnsText}; unread: {reading.UnreadText}; actions: {reading.Codes}");
        return new([.. readings, .. counts.Notices])
        {
            Events = counts.Cells,
            Rejected = counts.Tally.Rejected,
            Problems = counts.Problems,
        };
    }

    private static TensorFile ReadLabelled(ExportFile file, ExportSource source, IReadOnlyList<string>? modes)
    {
        var findings = new FileFindings();
        var tensor = LabelledTable.Read(file, source, modes, findings);
        return new([.. findings.Notices(file.Name), .. findings.Warnings(file.Name)])
        {
            Labelled = tensor,
            Rejected = findings.Rejections.Count,
            Problems = findings.Rejections.First,
        };
    }
}
