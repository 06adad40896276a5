namespace Bptf.Reading;

/// <summary>What one file may hold. Each is well above what any published export needs.</summary>
internal static class FileLimits
{
    public const int RowBytes = 1 << 20;

    /// <summary>The largest export, GDELT's reduced file, is 6.6 GB unzipped.</summary>
    public const long UnzippedBytes = 16L << 30;

    /// <summary>
    /// How far an archive may expand once it is past <see cref="ExpansionFloor"/>. Exports expand sixfold.
    /// </summary>
    public const int Expansion = 200;

    public const long ExpansionFloor = 256L << 20;

    public const int ArchiveMembers = 100_000;

    public const int Actors = 2000;

    /// <summary>Distinct cells of a table without ids, which are added up in memory.</summary>
    public const int Cells = 30_000_000;

    /// <summary>The cells of a tensor to fit, which is the most that the model takes.</summary>
    public const int TensorCells = 100_000_000;

    /// <summary>The rows in which a header, or a row of GDELT, must come.</summary>
    public const int TitleRows = 100;

    /// <summary>A longer source is dropped; its event still counts.</summary>
    public const int UrlBytes = 4096;

    /// <summary>The cells of a table of totals that keep a URL, which is held in memory.</summary>
    public const int CellUrls = 1_000_000;

    /// <summary>The columns of a Parquet file, and the different keys of a file of JSON Lines.</summary>
    public const int Columns = 1000;

    /// <summary>The values in one of Parquet's row groups, which can only be read whole.</summary>
    public const long RowGroupValues = 100_000_000;

    /// <summary>What is held in memory of a workbook's shared strings, or of one of Parquet's row groups.</summary>
    public const long HeldBytes = 1L << 30;

    public const int QuarantineBytes = 32 << 20;
}
