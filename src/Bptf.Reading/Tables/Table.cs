using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tables;

/// <summary>
/// The rows of a text whose separator and header have been found. Events, lists and labelled tensors are all read
/// through it.
/// </summary>
internal sealed class Table : IDisposable
{
    /// <summary>A row with no more fields than this, above rows without a header, is a title.</summary>
    private const int TitleFields = 3;

    private readonly TextSource _member;
    private byte[] _headerRow;
    private long _firstLine;
    private bool _atUnreadRow;

    private Table(TextSource member, Rows rows, Header? header)
    {
        _member = member;
        _headerRow = header is null ? [] : rows.Raw.ToArray();
        _firstLine = rows.Line;
        _atUnreadRow = header is null;
        Rows = rows;
        Header = header;
    }

    public string Name => _member.Name;

    /// <summary>The format that the file was converted from, or null for a text.</summary>
    public string? ConvertedFrom => _member.ConvertedFrom;

    /// <summary>Holds the current row. Once opened, that is the header or else the first row that was known.</summary>
    public Rows Rows { get; private set; }

    public Header? Header { get; private set; }

    /// <returns>Null where the text is empty.</returns>
    public static Table? Open(TextSource member, HeaderRule rule)
    {
        var lines = LineReader.Open(member);
        var separators = member.ConvertedFrom is null ? SeparatorsOf(lines.Head) : [(byte)'\t'];
        var foreignFormat = member.ConvertedFrom is null ? ForeignFormats.Describe(lines.Head) : null;
        var closest = new ClosestHeader(rule);
        foreach (var separator in separators)
        {
            var rows = new Rows(separator == separators[0] ? lines : LineReader.Open(member), separator);
            Table? table = null;
            try
            {
                table = FindStart(member, rows, rule, closest);
            }
            catch (InputException error) when (error.Line is not null)
            {
                // Quotes make no sense with the wrong separator, nor do lines in a file that is not text.
                closest.Error ??= error;
            }
            finally
            {
                if (table is null)
                {
                    rows.Dispose();
                }
            }

            if (table is not null)
            {
                return table;
            }
        }

        var refusal = foreignFormat is null
            ? closest.Explain(member.Name)
            : TableErrors.NoHeader(member.Name, null, foreignFormat);
        return refusal is null ? null : throw refusal;
    }

    /// <summary>Opens the one table in a file, or the first sheet of a workbook that has the header.</summary>
    public static Table OpenOnly(string name, ExportSource source, HeaderRule rule)
    {
        if (source.Members.Count(member => !member.IsOptional) > 1)
        {
            throw new InputException(name, null, "it must hold one file");
        }

        InputException? passedOver = null;
        foreach (var member in source.Members)
        {
            try
            {
                if (Open(member, rule) is { } table)
                {
                    return table;
                }
            }
            catch (InputException error) when (member.IsOptional && error.IsForNoHeader())
            {
                passedOver ??= error;
            }
        }

        throw passedOver ?? new InputException(name, null, $"it is empty: it has no header that names {rule.Wanted}");
    }

    /// <summary>
    /// Lets quotes hide tabs and line ends too. Publishers' quotes do not pair up, so theirs may not.
    /// </summary>
    public void AllowQuotes() => Rows.Quoting |= ConvertedFrom is null;

    /// <summary>Takes the row that was found as the header for the first row of data.</summary>
    public void NameColumnsByPosition()
    {
        Header = new(Rows.Count);
        _headerRow = [];
        _firstLine--;
        _atUnreadRow = true;
    }

    public bool Next()
    {
        if (_atUnreadRow)
        {
            _atUnreadRow = false;
            return true;
        }

        return Rows.Next();
    }

    /// <summary>
    /// Goes back to the top of a text without a header, since what came before the first row that was known may be
    /// damaged rows, not a title.
    /// </summary>
    public void Rewind()
    {
        if (Header is null && _firstLine > 1)
        {
            var rows = Reopen();
            Rows.Dispose();
            Rows = rows;
            _atUnreadRow = false;
        }
    }

    /// <summary>Whether the current row is empty, a title, a comment, or the header over again.</summary>
    /// <param name="leastWidth">The fewest fields that a row of data has.</param>
    public bool RowIsNotData(int leastWidth)
    {
        if (Rows.Filled() == 0 || (Rows.Raw is [(byte)'#', ..] && Rows.Count < leastWidth))
        {
            return true;
        }

        return Header is null ? Rows.Line < _firstLine && Rows.Filled() <= TitleFields : RepeatsHeader(Rows);
    }

    /// <summary>Says why the current row does not fit under the header.</summary>
    public string WidthProblem(string expected)
    {
        if (ConvertedFrom == TextSource.JsonLines)
        {
            return "the line is not one JSON object";
        }

        return $"the row has {Rows.Count} {(Rows.Count == 1 ? "field" : "fields")}, where {expected}";
    }

    /// <summary>Goes through the rows in a pass of its own, to settle what one row cannot.</summary>
    public IEnumerable<Rows> Survey()
    {
        using var rows = Reopen();
        while (rows.Next())
        {
            rows.Quoting |= rows.Line >= _firstLine && Rows.Quoting;
            if (Header is null || (rows.Line > _firstLine && !RepeatsHeader(rows)))
            {
                yield return rows;
            }
        }
    }

    /// <summary>The values of some columns, from a pass of its own.</summary>
    public IEnumerable<string> SurveyValues(params int[] columns) =>
        Survey().SelectMany(_ => columns, (row, column) => Field.Decode(row[column]));

    public void Dispose() => Rows.Dispose();

    /// <summary>The separators that people use, the most frequent here first.</summary>
    private static byte[] SeparatorsOf(ReadOnlySpan<byte> head)
    {
        var separators = "\t,;|"u8.ToArray();
        for (var i = 1; i < separators.Length; i++)
        {
            if (head.Count(separators[i]) > head.Count(separators[0]))
            {
                (separators[0], separators[i]) = (separators[i], separators[0]);
            }
        }

        // Unless it is told otherwise, R puts spaces between quoted fields.
        return head.IndexOf("\" \""u8) >= 0 ? [.. separators, (byte)' '] : separators;
    }

    private static Table? FindStart(TextSource member, Rows rows, HeaderRule rule, ClosestHeader closest)
    {
        var rowsAbove = 0;
        while (rowsAbove < FileLimits.TitleRows && rows.Next())
        {
            if (rows.Filled() == 0)
            {
                continue;
            }

            if (rule.IsRowWithoutHeader(rows))
            {
                return new(member, rows, header: null);
            }

            var header = new Header(rows);
            var lacks = rule.Lacks(header);
            if (lacks.Count == 0)
            {
                var table = new Table(member, rows, header);
                table.Header = table.HasRowNames() ? new(["", .. header.Names], header.Line) : header;
                return table;
            }

            closest.Consider(rows, lacks);
            rowsAbove++;
        }

        return null;
    }

    /// <summary>R's write.table numbers the rows in a first column, for which the header has no field.</summary>
    private bool HasRowNames()
    {
        var width = Header!.Width + 1;
        var first = Survey().Where(row => row.Filled() > 0).Take(FileLimits.TitleRows)
            .Select(row => (row.Count, IsFull: row.Filled() == width, Name: Field.Decode(row[0]))).ToList();
        return first.Exists(row => row.IsFull) && first.DistinctBy(row => row.Name).Count() == first.Count
            && first.TrueForAll(row => row.Count == width && row.Name.Length < 8 && row.Name.All(char.IsAsciiDigit));
    }

    private bool RepeatsHeader(Rows row) => row.Raw.SequenceEqual(_headerRow);

    private Rows Reopen() => new(LineReader.Open(_member), Rows.Separator);
}
