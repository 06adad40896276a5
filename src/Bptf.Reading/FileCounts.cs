using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;

namespace Bptf.Reading;

/// <summary>One file's daily counts, read into memory with no store.</summary>
/// <param name="Cells">Sorted by key, without self-actions or zeros.</param>
/// <param name="Problems">The first few rejected rows, each as file, line and cause.</param>
public sealed record FileCounts(
    CountCell[] Cells, RowTally Tally, IReadOnlyList<string> Problems, IReadOnlyList<string> Notices)
{
    /// <summary>How each of its tables was read, but for those in a publisher's own layout.</summary>
    public IReadOnlyList<TableReading> Readings { get; init; } = [];

    /// <summary>How many rows of a user's own table were rejected for a label that is not CAMEO's.</summary>
    internal long UnknownLabels { get; init; }

    /// <exception cref="InputException">The file is damaged, or in no known format.</exception>
    public static FileCounts Read(string path, CancellationToken cancellation = default)
    {
        var file = OneFile(path);
        using var source = ExportSource.Open(file, Path.GetTempPath(), cancellation);
        return Read(file, source, cancellation);
    }

    internal static ExportFile OneFile(string path) =>
        ExportFile.Find([path], Feeds.Custom).FindAll(file => file.PassedOverSince is null) is [var only]
            ? only
            : throw new InputException(path, null, "it is a folder, not a file");

    internal static FileCounts Read(ExportFile file, ExportSource source, CancellationToken cancellation)
    {
        var content = new ExportContent(file);
        var seen = new HashSet<(long?, DateOnly)>();
        var duplicates = 0L;
        foreach (var batch in content.Read(source, cancellation))
        {
            foreach (var one in batch.Events.Span)
            {
                if (one.IsListed || seen.Add((one.Id, one.Date)))
                {
                    content.Parts[0].Cells.Add(one.Cell, one.Count);
                }
                else
                {
                    duplicates += one.Count;
                }
            }
        }

        var cells = content.Parts is [var part] ? part.Cells.NonZero() : [];
        var findings = content.Findings;
        if (duplicates > 0 && content.HasOwnTable)
        {
            findings.Note($"events that repeat an id and a date were left out: {duplicates:N0}; " +
                "to count every row, give --columns id=none");
        }

        var tally = findings.Tally with { Published = cells.Sum(c => c.Count) + duplicates, Duplicates = duplicates };
        List<string> notices = [.. findings.Warnings(file.Name), .. findings.Notices(file.Name)];
        return new(cells, tally, findings.Rejections.First, notices)
        {
            Readings = content.Readings,
            UnknownLabels = content.HasOwnTable ? findings.UnknownLabels : 0,
        };
    }
}
