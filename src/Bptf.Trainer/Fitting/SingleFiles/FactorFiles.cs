using System.Globalization;
using Bptf.Model;
using Bptf.Shared.Text;
using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;

namespace Bptf.Trainer.Fitting.SingleFiles;

/// <summary>Writes each mode's factors as a long table, in CSV and in Parquet, and the model for the library.</summary>
internal static class FactorFiles
{
    private const int LongestFileName = 60;

    private static readonly string[] Figures = ["geometric", "arithmetic", "shape", "rate"];

    public static async Task WriteAsync(
        string folder,
        BptfModel model,
        IReadOnlyList<string> modeNames,
        Func<int, int, (string Code, string Name)> label,
        CancellationToken cancellation)
    {
        var fileNames = FileNames(modeNames);
        foreach (var (mode, factors) in model.Modes.Index())
        {
            var positions = Enumerable.Range(0, factors.Rows * factors.Components);
            var labels = positions.Select(at => label(mode, at / factors.Components)).ToList();
            var table = new Table(
                [.. labels.Select(row => row.Code)],
                [.. labels.Select(row => row.Name)],
                [.. positions.Select(at => (at % factors.Components) + 1)],
                [
                    factors.Estimate(Expectation.Geometric).Values.ToArray(),
                    factors.Estimate(Expectation.Arithmetic).Values.ToArray(),
                    factors.Shape.ToArray(),
                    factors.Rate.ToArray(),
                ]);
            WriteCsv(Path.Combine(folder, fileNames[mode] + ".csv"), table);
            await WriteParquetAsync(Path.Combine(folder, fileNames[mode] + ".parquet"), table, cancellation);
        }

        await using var state = File.Create(Path.Combine(folder, "model.bptf"));
        model.Save(state);
    }

    /// <summary>
    /// A mode may be named by a user's column, which must not lead out of the folder or onto another.
    /// </summary>
    private static List<string> FileNames(IReadOnlyList<string> modeNames)
    {
        var names = modeNames
            .Select(name => string.Concat(name.Take(LongestFileName).Select(c => char.IsLetterOrDigit(c) ? c : '_')))
            .ToList();
        var areDistinct = names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Count;
        return areDistinct ? names : [.. names.Select((name, mode) => $"{name}_{mode + 1}")];
    }

    /// <summary>Keeps a spreadsheet from running a label as a formula.</summary>
    private static string AsText(string label)
    {
        var text = ControlCharacters.Replace(label);
        var isFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        return isFormula ? "'" + text : text;
    }

    private static void WriteCsv(string path, Table table)
    {
        using var csv = Sep.New(',')
            .Writer(options => options with { Escape = true, CultureInfo = CultureInfo.InvariantCulture })
            .ToFile(path);
        for (var i = 0; i < table.Codes.Length; i++)
        {
            using var row = csv.NewRow();
            row["code"].Set(AsText(table.Codes[i]));
            row["name"].Set(AsText(table.Names[i]));
            row["component"].Format(table.Components[i]);
            foreach (var (name, values) in Figures.Zip(table.Values))
            {
                row[name].Format(values[i]);
            }
        }
    }

    private static async Task WriteParquetAsync(string path, Table table, CancellationToken cancellation)
    {
        DataField code = new DataField<string>("code"), name = new DataField<string>("name");
        var component = new DataField<int>("component");
        var figures = Array.ConvertAll(Figures, figure => new DataField<double>(figure));
        await using var file = File.Create(path);
        await using var writer = await ParquetWriter.CreateAsync(
            new ParquetSchema([code, name, component, .. figures]), file, cancellationToken: cancellation);
        writer.CustomMetadata = new Dictionary<string, string> { ["bptf.version"] = "1" };
        using var group = writer.CreateRowGroup();
        await group.WriteAsync(code, table.Codes);
        await group.WriteAsync(name, table.Names);
        await group.WriteAsync<int>(component, table.Components, cancellationToken: cancellation);
        foreach (var (field, values) in figures.Zip(table.Values))
        {
            await group.WriteAsync<double>(field, values, cancellationToken: cancellation);
        }
    }

    private sealed record Table(string[] Codes, string[] Names, int[] Components, double[][] Values);
}
