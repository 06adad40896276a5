using System.Globalization;
using System.IO.Compression;
using Bptf.Tests.Support;
using DuckDB.NET.Data;

namespace Bptf.Benchmarks;

/// <summary>
/// Ingests real exports, against unzipping them and counting with DuckDB; then ten times as many; then one.
/// </summary>
internal static class IngestSpeed
{
    public static Task RunAsync(string exports)
    {
        using var folder = new TempFolder();
        var zips = Directory.GetFiles(exports, "*.zip").Order().ToList();
        Measured Ingest(string path, string store) =>
            Processes.Measure(Processes.Bptf("ingest", path, "--data", folder[store]));

        double Duck() =>
            Processes.Measure(new(Environment.ProcessPath!, ["duckdb", exports, folder[$"{Guid.NewGuid()}"]])).Seconds;

        // They take turns, so that both meet the same load.
        var rounds = Enumerable.Range(0, 5).Select(i => (Ours: Ingest(exports, $"small{i}"), Theirs: Duck())).ToList();
        var (ours, theirs) = (rounds.Select(r => r.Ours).OrderBy(m => m.Seconds)
            .ElementAt(2), rounds.Select(r => r.Theirs).Order().ElementAt(2));
        Console.WriteLine($"bptf ingest: {ours}. Unzip and DuckDB: {theirs:F2} s. Ratio {ours.Seconds / theirs:F2}");

        Parallel.ForEach(
            zips, zip => Enumerable.Range(0, 10).ToList().ForEach(copy => Shift(zip, copy, folder["tenfold"])));
        var tenfold = Ingest(folder["tenfold"], "large");
        Console.WriteLine(
            $"Ten times the exports: {tenfold}. Time x{tenfold.Seconds / ours.Seconds:F1}, memory x{tenfold.PeakMegabytes / ours.PeakMegabytes:F2}");

        // Each goes into a month that is already full, with ids that are new.
        double AddOne(string store, int copy) =>
            Enumerable.Range(1, 5).Select(i =>
                Ingest(Shift(zips[i * 50], copy, folder["one"], ids: 100), store).Seconds).Order().ElementAt(2);
        var (small, large) = (AddOne("small0", 0), AddOne("large", 9));
        Console.WriteLine(
            $"One more export: {small:F2} s in the small store, {large:F2} s in the large. Ratio {large / small:F2}");
        return Task.CompletedTask;
    }

    /// <summary>The rival. It too runs as a process of its own.</summary>
    public static Task UnzipAndCountAsync(string exports, string folder)
    {
        Parallel.ForEach(Directory.GetFiles(exports, "*.zip"), zip => ZipFile.ExtractToDirectory(zip, folder));
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        var columns = string.Join(", ", Enumerable.Range(0, 61).Select(column => $"c{column}: 'VARCHAR'"));
        query.CommandText = $$"""
            select count(*) from (
                select c1, c7, c17, c28, count(*)
                from read_csv('{{folder}}/*', delim = '\t', quote = '', header = false, auto_detect = false, columns = { {{columns}} })
                where c7 <> c17 group by all)
            """;
        return Console.Out.WriteLineAsync($"{query.ExecuteScalar()} cells");
    }

    /// <summary>Writes an export again, some months later and with other ids.</summary>
    private static string Shift(string zip, int copy, string folder, int ids = 0)
    {
        string Later(string stamp) => DateOnly.ParseExact(stamp[..8], "yyyyMMdd", CultureInfo.InvariantCulture)
            .AddDays(31 * copy).ToString("yyyyMMdd", CultureInfo.InvariantCulture) + stamp[8..];

        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, Later(Path.GetFileName(zip)));
        using ZipArchive source = ZipFile.OpenRead(zip), target = ZipFile.Open(path, ZipArchiveMode.Create);
        using var rows = new StreamReader(source.Entries[0].Open());
        using var shifted = new StreamWriter(target.CreateEntry("rows.CSV", CompressionLevel.Fastest).Open());
        while (rows.ReadLine()?.Split('\t') is { } row)
        {
            (row[0], row[1], row[59]) = ($"{ids + copy + 1}{row[0]}", Later(row[1]), Later(row[59]));
            shifted.WriteLine(string.Join('\t', row));
        }

        return path;
    }
}
