using System.Text;
using Bptf.Reading;
using Bptf.Reading.Lists;
using Bptf.Reading.Tensors;
using Bptf.Shared.Errors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

public sealed class DamageTests : ReadingTest
{
    private static readonly string Rows = string.Concat(Enumerable.Range(0, 6).Select(id => Gdelt.Row(id, "20250613")));

    private static readonly byte[][] Samples =
    [
        .. new[]
        {
            Rows,
            Gdelt.Row(1, "19200101", "ROUGOV/", code: "0211", width: 58, added: "20200101") + Gdelt.Row(
                2, "19790101", width: 57),
            "Title\n\nid;Date;Source;Target;Action;n;url\nx1;13.06.2025;\"Korea, South\";NA;14;1 234;\"a\"\"b\"\n2;1 Jun 2025 10:00 PM;fr;Côte d'Ivoire;Fight;1e+02;\n",
            "Event ID\tEvent Date\tSource Country\tEvent Text\tTarget Country\n1\t1/2/2017\t\"Mali\tConsult\tChad\n",
            "GLOBALEVENTID,SQLDATE,Actor1CountryCode,Actor2CountryCode,EventCode,DATEADDED\n1.0,20250613,FRA,DEU,42,2.02506E+13\n",
            "19790101\tISRMIL\tPSE\t190\t3\t9\t4\t-10\t\t\t\t\t\t\t\t\t\n",
            "# tensor\n1 2 3 4.0\n2 2 1 1\n",
            "sptensor\n3\n2 2 3\n2\n1 1 1 3\n2 1 2 5\n",
            "{\"date\":\"2025-06-13\",\"sender\":\"FRA\",\"receiver\":{\"country\":\"DEU\"},\"action\":4}\n{\"n\":2}\n",
            "year,month,day,source,target,actor1,actor2,code,f0_,note\n1999,3,14,AFP,,FRAGOV,DEU,42,3,10:00\n",
            "Event ID\tEvent Date\tEvent Type\tActor Country\tRecipient Country\nx\t2024-03-01\tAID\tFRA; None\tMLI\n",
            "from,to,grade,pairs\n2020-01-02,3.2.2020,crisis,FRA-DEU|Guinea-Bissau-Mali\n",
            "date,actor,counterparts,name\n2020-01-02,FRA,DEU|ITA,\"One, two\"\n",
        }.Select(Encoding.UTF8.GetBytes),
        Encoding.Unicode.GetBytes("\uFEFFdate,sender,receiver,action\n2025-06-13,FRA,DEU,04\n"),
        Gdelt.Zip("a.csv", Rows),
        Gdelt.Gzip(Encoding.UTF8.GetBytes(Rows)),
    ];

    private static readonly byte[][] Tokens =
        [.. "\"|\"\"|\t|,|;|\n|\r|\0|-|.|0|9999999999|NA|/|:|E+13|=| |\uFEFF|é|+14:00|'|#".Split('|').Select(
            Encoding.UTF8.GetBytes)];

    /// <summary>FUZZ_ROUNDS makes it longer.</summary>
    [Fact]
    public void Whatever_the_bytes_a_reader_accounts_for_its_rows_or_names_the_file()
    {
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out var asked) ? asked : 2000;
        var (escapes, readable) = (new Dictionary<string, string>(), 0);
        for (var seed = 0; seed < rounds; seed++)
        {
            var content = Mutate(new(seed));
            var path = Save(content);
            Action[] readers =
            [
                () => readable += Account(FileCounts.Read(path)),
                () => TensorFile.Read(Save(File.ReadAllBytes(path), "a.tns"), new(), null, null, default),
                () => CrisisList.Read(path),
                () => StoryList.Read(path),
                () => TensorFile.Read(path, new(), null, ["sender", "date"], default),
            ];
            foreach (var read in readers)
            {
                if (Record.Exception(read) is { } error and not InputException)
                {
                    escapes.TryAdd(
                        $"{error.GetType()} {error.StackTrace}", $"seed {seed}: {Convert.ToBase64String(content)}");
                }
            }
        }

        Assert.True(escapes.Count == 0, string.Join("\n\n", escapes));
        Assert.InRange(readable, rounds / 6, rounds - 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_archive_that_is_cut_short_is_never_taken_for_a_shorter_file(bool isZip)
    {
        var whole = isZip ? Gdelt.Zip("a.csv", Rows) : Gdelt.Gzip(Encoding.UTF8.GetBytes(Rows));

        Assert.Equal(6, FileCounts.Read(Save(whole)).Tally.Rows);
        Assert.All(Enumerable.Range(0, whole.Length - 2), length =>
            Assert.Throws<InputException>(() => FileCounts.Read(Save(whole[..length]))));
    }

    [Fact]
    public async Task A_damaged_file_stores_nothing_and_the_others_go_on()
    {
        var zip = Gdelt.Zip("a.csv", string.Concat(Enumerable.Range(0, 3000).Select(id => Gdelt.Row(id, "20250101"))));
        zip[^400] ^= 1;

        var summary = await IngestAsync(Save(zip, "a.zip"), Folder["none.csv"], Folder.Write("b.csv", Rows));

        Assert.Equal([true, true, false], summary.Results.Select(result => result.Error is not null));
        Assert.Equal("2025-06-13 FRA DEU 04 6", Text(await Store.AllCountsAsync("gdelt2")));
        Assert.Single(Store.Coverage.Read("gdelt2").Days);
    }

    private static int Account(FileCounts counts)
    {
        var (missing, self, unclassified, _) = counts.Tally.Skipped;
        var hasOneEventARow = counts.Readings.All(reading => reading.Layout != "POLECAT");
        var rowsOfCells = hasOneEventARow ? counts.Cells.Length : 0;
        Assert.InRange(missing + self + unclassified + counts.Tally.Rejected + rowsOfCells, 0, counts.Tally.Rows);
        Assert.All(counts.Cells, cell =>
            Assert.True(cell.Count > 0 && cell.Key.Sender != cell.Key.Receiver && cell.Key.Action is >= 1 and <= 20));
        return 1;
    }

    private static byte[] Mutate(Random random)
    {
        List<byte> bytes = [.. Samples[random.Next(Samples.Length)]];
        for (var edits = random.Next(1, 6); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var donor = Samples[random.Next(Samples.Length)];
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(20) == 0 ? 999 : random.Next(3)));
            bytes.InsertRange(at, random.Next(4) switch
            {
                0 => [(byte)random.Next(256)],
                1 => donor.Skip(random.Next(donor.Length)).Take(random.Next(20)),
                _ => Tokens[random.Next(Tokens.Length)],
            });
        }

        return [.. bytes];
    }
}
