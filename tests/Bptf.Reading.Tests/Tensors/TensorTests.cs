using System.IO.Compression;
using System.Text;
using Bptf.Reading.Tensors;
using Bptf.Shared.Errors;

namespace Bptf.Tests.Reading;

public sealed class TensorTests : ReadingTest
{
    private const string FourCells = "1 1 1 3\n2 1 2 5\n1 2 3 2\n2 2 1 10\n";

    private static readonly FrosttFile Expected = new([2, 2, 3], [0, 0, 0, 1, 0, 1, 0, 1, 2, 1, 1, 0], [3, 5, 2, 10]);

    [Theory]
    [InlineData("a.txt", FourCells)]
    [InlineData("a.tns", "# order and cells, then sizes\n3 4\n2 2 3\n" + FourCells)]
    [InlineData("a.tns", "sptensor\n3\n2 2 3\n4\n" + FourCells)]
    [InlineData("a.tns", "2 2 3\n" + FourCells)]
    [InlineData("a.tns", "2 2 3 4\n" + FourCells)]
    [InlineData("a.tns", "0 0 0 3\n1 0 1 5\n0 1 2 2\n1 1 0 10\n")]
    [InlineData("a.tns", "1.000000000000000000e+00 1.0e+00 1.0e+00 3.0e+00\n2 1 2 5\n1 2 3 2\n2 2 1 1.000000000000000000e+01\n")]
    public void Each_dialect_gives_the_same_tensor(string name, string text) =>
        AssertIsExpected(ReadTensor(Folder.Write(name, text)).Indexed);

    [Fact]
    public void A_line_of_sizes_is_no_cell_and_a_tensor_that_belies_its_own_is_refused()
    {
        var tensor = ReadTensor(Folder.Write("a.tns", "3 3 4 3\n1 1 1 6\n2 1 2 5\n1 2 3 2\n")).Indexed!;

        Assert.Equal("3 3 4: 3", $"{string.Join(' ', tensor.Dimensions)}: {tensor.Counts.Length}");
        Assert.Contains("cut short", Refusal(Folder.Write("b.tns", "3 5\n2 2 3\n" + FourCells)));
        Assert.Contains("need sizes of 2 x 2 x 3", Refusal(Folder.Write("c.tns", "2 2 2\n" + FourCells)));
    }

    [Fact]
    public void NumPy_archives_are_read_by_cell_or_by_mode_and_their_objects_are_not_loaded()
    {
        long[] counts = [3, 5, 2, 10];
        long[] byMode = [0, 1, 0, 1, 0, 0, 1, 1, 0, 1, 2, 0];

        AssertIsExpected(ReadTensor(Npz(("subs", "<i8", "4, 3", [.. Expected.Coordinates]), ("vals", "<i8", "4,", counts))).Indexed);
        AssertIsExpected(ReadTensor(Npz(("coords", "<i8", "3, 4", byMode), ("data", "<u8", "4,", counts))).Indexed);
        var dense = ReadTensor(Npz(("arr_0", "<i8", "2, 3", [0, 0, 7, 0, 0, 0]))).Indexed!;
        Assert.Equal([0, 2], dense.Coordinates);
        Assert.Contains("not objects", Refusal(Npz(("arr_0", "|O", "2, 2", counts))));
    }

    [Theory]
    [InlineData("date,sender,receiver,action,count\n2025-01-02,Hamas,NATO,19,3\n2025-01-01,NATO,Hamas,11,1\n", null, "Hamas NATO|Hamas NATO|11 19|2025-01-01 2025-01-02")]
    [InlineData("date,sender,receiver,action,count\n2025-01-01,FRA,DEU,trade,3\n2025-01-01,DEU,FRA,aid,1\n", null, "DEU FRA|DEU FRA|aid trade|2025-01-01")]
    [InlineData("time,from,to,n\n10,Ann,Bob,3\n9,Bob,Ann,1\n", null, "Ann Bob|Ann Bob|9 10")]
    [InlineData("time,from,to,action,n\n2,FRA,DEU,04,3\n1,DEU,FRA,04,1\n", null, "DEU FRA|DEU FRA|04|1 2")]
    [InlineData("shop,week,item,size\nA,w10,tea,3\nA,w9,NA,1\n", "item,shop,week", "NA tea|A|w9 w10")]
    public void A_table_is_fitted_under_its_own_labels(string table, string? modes, string labels)
    {
        var file = ReadTensor(Folder.Write("a.csv", table), modes?.Split(','));

        Assert.Equal(labels, string.Join('|', file.Labelled!.Labels.Select(mode => string.Join(' ', mode))));
        Assert.Equal((0, 4), (file.Rejected, file.Labelled.Counts.Sum()));
    }

    private static TensorFile ReadTensor(string path, string[]? modes = null) =>
        TensorFile.Read(path, new(), null, modes, default);

    private static string Refusal(string path) => Assert.Throws<InputException>(() => ReadTensor(path)).Message;

    private static void AssertIsExpected(FrosttFile? tensor)
    {
        Assert.Equal(Expected.Dimensions, tensor!.Dimensions);
        Assert.Equal(Expected.Coordinates, tensor.Coordinates);
        Assert.Equal(Expected.Counts, tensor.Counts);
    }

    private string Npz(params (string Name, string Type, string Shape, long[] Values)[] arrays)
    {
        File.Delete(Folder["a.npz"]);
        using var zip = ZipFile.Open(Folder["a.npz"], ZipArchiveMode.Create);
        foreach (var (name, type, shape, values) in arrays)
        {
            var header = Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}\n");
            using var array = zip.CreateEntry(name + ".npy").Open();
            array.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. values.SelectMany(BitConverter.GetBytes)]);
        }

        return Folder["a.npz"];
    }
}
