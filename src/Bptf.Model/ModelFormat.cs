using System.Text;

namespace Bptf.Model;

/// <summary>
/// A saved model, little-endian: "BPTF", the version, alpha, K and the order; then for each mode its rows, beta, and
/// all its shapes and rates.
/// </summary>
internal static class ModelFormat
{
    private const int Version = 1;

    private static ReadOnlySpan<byte> Magic => "BPTF"u8;

    public static void Write(BptfModel model, Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write(model.Alpha);
        writer.Write(model.Components);
        writer.Write(model.Modes.Count);
        foreach (var mode in model.Modes)
        {
            writer.Write(mode.Rows);
            writer.Write(mode.Beta);
            Array.ForEach<double>([.. mode.Shape, .. mode.Rate], writer.Write);
        }
    }

    public static BptfModel Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            Limits.Require(Magic.SequenceEqual(reader.ReadBytes(Magic.Length)), $"It does not start with 'BPTF'.");
            var version = reader.ReadInt32();
            Limits.Require(version == Version, $"It has format version {version}, and this library reads {Version}.");
            var (alpha, components, order) = (reader.ReadDouble(), reader.ReadInt32(), reader.ReadInt32());
            Limits.Require(order <= Limits.MaxOrder, $"It has {order} modes.");
            return new(alpha, Enumerable.Range(0, order).Select(_ => ReadMode(reader, components)));
        }
        catch (Exception error) when (error is ArgumentException or EndOfStreamException)
        {
            throw new InvalidDataException($"This is not a whole saved model. {error.Message}", error);
        }
    }

    private static GammaFactors ReadMode(BinaryReader reader, int components)
    {
        var (rows, beta) = (reader.ReadInt32(), reader.ReadDouble());
        Limits.CheckFactors(rows, components);
        double[] Read() => [.. Enumerable.Range(0, rows * components).Select(_ => reader.ReadDouble())];
        return new(components, Read(), Read(), beta);
    }
}
