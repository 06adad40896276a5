namespace Bptf.Reading.Text;

/// <summary>A text in a file. It can be opened any number of times.</summary>
internal sealed record TextSource(string Name, Func<Stream> Open)
{
    public const string JsonLines = "JSON Lines";

    /// <summary>The format that it was made from, as tab-separated lines without quoting, or null.</summary>
    public string? ConvertedFrom { get; init; }

    /// <summary>The number of its first line: 0 where that is a header which the file does not have as a row.</summary>
    public int FirstLine { get; init; } = 1;

    /// <summary>Whether it is passed over if it has no header, as a workbook's sheet of notes is.</summary>
    public bool IsOptional { get; init; }
}
