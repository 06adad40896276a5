using System.Globalization;
using System.Text;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Formats;

/// <summary>
/// Writes the rows of another format to a scratch file as text, one at a time. Every format then goes through the one
/// table reader, and is decoded only once however often that looks at it.
/// </summary>
/// <param name="limit">The most bytes that a text may have.</param>
internal sealed class TextConverter(ScratchFiles scratch, long limit, CancellationToken cancellation)
{
    private const int BufferBytes = 1 << 16;

    /// <summary>A value as a table in text would have it.</summary>
    public static string Spell(object? value) => value switch
    {
        null => "",
        string text => text,
        DateTime { TimeOfDay.Ticks: 0 } day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        decimal number => number.ToString("0.############", CultureInfo.InvariantCulture),
        _ => System.Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <param name="rows">May give the same array each time.</param>
    public TextSource Convert(string name, string format, IEnumerable<string[]> rows)
    {
        var file = scratch.Create();
        using (var text = new StreamWriter(file, new UTF8Encoding(false), BufferBytes, leaveOpen: true))
        {
            using var row = rows.GetEnumerator();
            while (Decoded(name, format, row.MoveNext))
            {
                cancellation.ThrowIfCancellationRequested();
                Write(text, row.Current);
                if (file.Position > limit)
                {
                    throw ExportSource.TooLarge(name, limit);
                }
            }
        }

        Stream Open() => new CheckedStream(ScratchFiles.OpenRead(file.Name), name, long.MaxValue, null, cancellation);
        return new(name, Open) { ConvertedFrom = format };
    }

    /// <summary>Calls a format's library, which throws whatever the damage happens to cause.</summary>
    public static T Decoded<T>(string name, string format, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception error) when (error is not (BptfException or OperationCanceledException))
        {
            var cause = error.Message.ReplaceLineEndings(" ").TrimEnd('.');
            var reason = error.GetBaseException() switch
            {
                OutOfMemoryException => "memory ran out while it was read; give it more, or save it in smaller parts",
                NotSupportedException or NotImplementedException =>
                    $"it uses a part of {format} that cannot be read here ({cause}); save it as CSV",
                _ => $"it cannot be read as {format}, and may be damaged: {cause}",
            };
            throw new InputException(name, null, reason, error);
        }
    }

    private static void Write(StreamWriter text, string[] row)
    {
        for (var column = 0; column < row.Length; column++)
        {
            if (column > 0)
            {
                text.Write('\t');
            }

            var value = row[column];
            var breaksRow = value.AsSpan().ContainsAny("\t\r\n\0");
            text.Write(breaksRow ? string.Join(' ', value.Split('\t', '\r', '\n', '\0')) : value);
        }

        text.Write('\n');
    }
}
