using Bptf.Reading.Columns;
using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Reading.Tensors;

/// <summary>A tensor whose modes have a table's own labels. The last mode is time.</summary>
/// <param name="Modes">What each mode is called.</param>
/// <param name="Labels">For each mode, its labels in order.</param>
/// <param name="Coordinates">From 0, row after row. Rows of one cell add up.</param>
/// <param name="IsDyadic">Whether the first two modes are the same actors, who do nothing to themselves.</param>
public sealed record LabelledTensor(string[] Modes, string[][] Labels, int[] Coordinates, long[] Counts, bool IsDyadic);

/// <summary>Reads a table as a tensor under its own labels, which need not be countries or CAMEO's actions.</summary>
internal sealed class LabelledTable
{
    private readonly Table _table;
    private readonly ModeColumns _columns;
    private readonly FileFindings _findings;
    private readonly DateReader? _dates;
    private readonly ModeLabels[] _labels;
    private readonly string[] _cell;
    private readonly List<int> _coordinates = [];
    private readonly List<long> _counts = [];

    private LabelledTable(Table table, ModeColumns columns, DateOrder? order, FileFindings findings)
    {
        _table = table;
        _columns = columns;
        _findings = findings;
        _dates = columns.Dates is null ? null : new(table, columns.Dates, order, findings);
        _cell = new string[columns.Names.Length];
        _labels = Array.ConvertAll(columns.Names, _ => new ModeLabels());
        if (columns.IsDyadic)
        {
            _labels[1] = _labels[0];
        }
    }

    /// <param name="modes">The columns that are the modes. By default they are those of events.</param>
    public static LabelledTensor Read(
        ExportFile file, ExportSource source, IReadOnlyList<string>? modes, FileFindings findings)
    {
        var named = NamedColumns.Parse(file.Options.Columns);
        var rule = modes is null
            ? new HeaderRule(
                "date, sender and receiver", header => LayoutChoice.Lacks(header, named, needsAction: false))
            {
                Advice = "; name its columns with --columns role=name,role=name or --modes name,name,name",
            }
            : new HeaderRule(string.Join(", ", modes), header =>
            [
                .. modes.Where(mode => header.FindNamed(mode) < 0).Select(mode => $"mode '{mode}'"),
                .. named.AbsentFrom(header),
            ]);
        using var table = Table.OpenOnly(file.Name, source, rule);
        table.AllowQuotes();
        if (modes?.All(mode => mode.StartsWith('#')) ?? named.FindsADateIn(table.Header!))
        {
            table.NameColumnsByPosition();
            findings.Note("its columns were named by position, so its first row was read as data, not as a header");
        }

        var candidates = new ColumnCandidates(table, named, findings);
        var columns = modes is null ? ModeColumns.OfEvents(candidates) : ModeColumns.Named(candidates, modes);
        findings.Note(columns.Describe(table.Header!));
        var reader = new LabelledTable(table, columns, file.DateOrder, findings);
        reader.ReadRows();
        return reader.Finish();
    }

    private void ReadRows()
    {
        var width = _table.Header!.Width;
        var leastWidth = _columns.All.Max() + 1;
        var row = _table.Rows;
        while (_table.Next())
        {
            if (_table.RowIsNotData(leastWidth))
            {
                continue;
            }

            _findings.Rows++;
            var fits = row.Count >= leastWidth && row.Filled() <= width;
            if ((fits ? ReadRow(row) : _table.WidthProblem($"the header has {width}")) is { } problem)
            {
                _findings.Rejections.Add(_table.Name, row.Line, problem, row.Raw);
            }
        }
    }

    private string? ReadRow(Rows row)
    {
        var count = 1L;
        if (_columns.Count >= 0 && Numbers.ReadCount(row[_columns.Count], row.Separator, out count) is { } badCount)
        {
            return badCount;
        }

        if (_dates is not null)
        {
            if (_dates.Read(out var date) is { } badDate)
            {
                return badDate;
            }

            _cell[^1] = date.Iso();
        }

        // NA may be a label here, so only an empty field is missing.
        for (var mode = 0; mode < _columns.Labels.Length; mode++)
        {
            _cell[mode] = Field.Text(row.Unquoted(_columns.Labels[mode]));
        }

        if (_cell.Contains(""))
        {
            _findings.MissingActor++;
        }
        else if (_columns.IsDyadic && _cell[0] == _cell[1])
        {
            _findings.SelfAction++;
        }
        else
        {
            Add(count);
        }

        return null;
    }

    private void Add(long count)
    {
        if (_counts.Count == FileLimits.TensorCells)
        {
            throw new InputException(
                _table.Name, _table.Rows.Line, $"it has more than the limit of {FileLimits.TensorCells:N0} rows");
        }

        for (var mode = 0; mode < _cell.Length; mode++)
        {
            _coordinates.Add(_labels[mode].NumberOf(_cell[mode]));
        }

        _counts.Add(count);
    }

    private LabelledTensor Finish()
    {
        if (_findings.MissingActor > 0)
        {
            _findings.Note($"rows without a label in every mode were left out: {_findings.MissingActor:N0}");
        }

        if (_findings.SelfAction > 0)
        {
            _findings.Note(
                $"rows whose sender is the receiver were left out: {_findings.SelfAction:N0}; --modes keeps them");
        }

        var sorted = Array.ConvertAll(_labels, labels => labels.Sort());
        var coordinates = new int[_coordinates.Count];
        for (var at = 0; at < coordinates.Length; at++)
        {
            coordinates[at] = sorted[at % sorted.Length].Places[_coordinates[at]];
        }

        var labels = Array.ConvertAll(sorted, mode => mode.Labels);
        if (_dates is null && _counts.Count > 0)
        {
            _findings.Note($"its steps are not dates, and were sorted from '{labels[^1][0]}' to '{labels[^1][^1]}'");
        }

        return new(_columns.Names, labels, coordinates, [.. _counts], _columns.IsDyadic);
    }
}
