using Bptf.Reading.Text;
using Bptf.Shared.Errors;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Bptf.Reading.Formats;

/// <summary>Reads a Parquet file as a table, one row group at a time. Columns of lists are left empty.</summary>
internal static class ParquetRows
{
    private const string Format = "Parquet";

    public static TextSource Convert(string name, Stream file, TextConverter converter) =>
        converter.Convert(name, Format, Rows(name, file)) with { FirstLine = 0 };

    // The library has only an asynchronous face, and files are read on threads of their own.
    private static IEnumerable<string[]> Rows(string name, Stream file)
    {
        var reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        var numbers = ParquetNumbers.TakeOver(reader.Metadata!);
        var fields = reader.Schema.GetDataFields();
        if (fields.Length > FileLimits.Columns)
        {
            throw new InputException(name, null, $"it has more than the limit of {FileLimits.Columns:N0} columns");
        }

        yield return Array.ConvertAll(fields, field => string.Join('.', field.Path.ToList()));

        var row = new string[fields.Length];
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            RequireSmall(name, group, fields.Length);
            var columns = fields.Select((field, at) => ValuesOf(group, field, numbers[at]).GetEnumerator()).ToArray();
            for (var left = group.RowCount; left > 0; left--)
            {
                for (var column = 0; column < row.Length; column++)
                {
                    row[column] = columns[column].MoveNext() ? columns[column].Current : "";
                }

                yield return row;
            }

            Array.ForEach(columns, column => column.Dispose());
        }
    }

    private static void RequireSmall(string name, ParquetRowGroupReader group, int columns)
    {
        if (group.RowCount > FileLimits.RowGroupValues / Math.Max(columns, 1)
            || group.RowGroup.TotalByteSize > FileLimits.HeldBytes)
        {
            throw new InputException(
                name,
                null,
                $"a row group is above the limit of {FileLimits.RowGroupValues:N0} values " +
                $"or {FileLimits.HeldBytes >> 30} GB; write it with smaller row groups");
        }
    }

    private static IEnumerable<string> ValuesOf(
        ParquetRowGroupReader group, DataField field, Func<long, string> spellNumber)
    {
        if (field.MaxRepetitionLevel > 0 || group.RowCount == 0)
        {
            yield break;
        }

        if (group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)
        {
            throw new InvalidDataException($"the column '{field.Name}' does not have a value for each row");
        }

        using var data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        var spell = SpellerOf(data, spellNumber);

        // Only the values that are there are stored, one after another.
        var next = 0;
        for (var row = 0; row < group.RowCount; row++)
        {
            var isThere = field.MaxDefinitionLevel == 0 || data.DefinitionLevels[row] == field.MaxDefinitionLevel;
            yield return isThere ? spell(next++) : "";
        }
    }

    private static Func<int, string> SpellerOf(RawColumnData data, Func<long, string> spellNumber) => data switch
    {
        RawColumnData<ReadOnlyMemory<char>> texts => at => texts.Values[at].ToString(),
        RawColumnData<ReadOnlyMemory<byte>> bytes => at => Text.Field.Decode(bytes.Values[at].Span),
        RawColumnData<long> numbers => at => spellNumber(numbers.Values[at]),
        RawColumnData<int> numbers => at => spellNumber(numbers.Values[at]),
        RawColumnData<DateTime> values => Speller(values),
        RawColumnData<double> values => Speller(values),
        RawColumnData<float> values => Speller(values),
        RawColumnData<decimal> values => Speller(values),
        RawColumnData<bool> values => Speller(values),
        RawColumnData<Guid> values => Speller(values),
        _ => _ => "",
    };

    private static Func<int, string> Speller<T>(RawColumnData<T> data)
        where T : struct => at => TextConverter.Spell(data.Values[at]);
}
