using System.Globalization;
using System.Text;
using Bptf.Reading;
using Bptf.Reading.Tensors;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

public sealed class TableTests : ReadingTest
{
    private const string Header = "date,sender,receiver,action,count\n";

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void However_a_table_is_saved_it_gives_the_same_counts(int seed)
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        Actor[] countries = [.. ActorDirectory.All.Select(listed => listed.Actor)];
        var rows = Enumerable.Range(0, 30)
            .Select(i => (Date: new DateOnly(2024, 2, 1).AddDays(i), One: Any(countries), Other: Any(countries), Action: random.Next(1, 21), Count: random.Next(1, 900)))
            .ToList();
        var clean =
            Cells(Header + string.Concat(rows.Select(r => $"{r.Date:O},{r.One},{r.Other},{r.Action:D2},{r.Count}\n")));

        var (separator, end, quotesAll) = (Any(",", ";", "\t", "|"), Any("\n", "\r\n", "\r"), Any(true, false));
        var dates =
            Any("O", "yyyyMMdd", "M/d/yyyy", "dd.MM.yyyy", "d MMM yyyy", "yyyy-MM-dd'T00:00:00Z'", "MMMM d, yyyy");
        var actor =
            Any<Func<Actor, string>>(a => a.Code, a => a.Code.ToLowerInvariant(), a => a.Name, a => $" {a.Code} ");
        var action = Any<Func<int, string>>(Actions.Code, Actions.Name, a => $"{a}", a => $"{a:D2}0");
        var order = Enumerable.Range(0, 5).OrderBy(_ => random.Next()).ToList();
        string Line(params string[] cells) =>
            string.Join(separator, order.Select(i =>
                quotesAll || cells[i].Contains(separator) ? $"\"{cells[i]}\"" : cells[i])) + end;
        var text = Any("", $"My events{end}{end}") + Line(
            Any("Date", "event_date"), Any("Source", "SENDER"), Any("target", "Receiver"), "Action", Any("n", "Count"))
            + string.Concat(rows.Select(r => Any("", "", end) + Line(
                r.Date.ToString(dates, CultureInfo.InvariantCulture),
                actor(r.One), actor(r.Other), action(r.Action), $"{r.Count}")));
        var encoding =
            Any(Encoding.UTF8, new UTF8Encoding(false), Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];

        var counts = FileCounts.Read(Save(Any(bytes, Gdelt.Gzip(bytes))));

        Assert.Empty(counts.Problems);
        Assert.Equal(clean, Text(counts.Cells));
    }

    [Fact]
    public async Task Rows_of_a_cell_add_up_a_later_file_replaces_them_and_a_table_covers_its_span()
    {
        await IngestAsync(
            Folder.Write(
                "a.csv", Header + "2024-01-01,FRA,DEU,04,2\n2024-01-01,FRA,DEU,042,3\n2024-01-05,FRA,DEU,04,9\n"),
            Folder.Write("b.csv", Header + "2024-01-05,FRA,DEU,04,4\n"));

        Assert.Equal("2024-01-01 FRA DEU 04 5; 2024-01-05 FRA DEU 04 4", Text(await Store.AllCountsAsync("custom")));
        Assert.Equal(5, Store.Coverage.Read("custom").Days.Count);
    }

    [Theory]
    [InlineData("2024-02-30,FRA,DEU,04,1", "'2024-02-30' is not a date")]
    [InlineData("45292,FRA,DEU,04,1", "a spreadsheet's day number")]
    [InlineData("2024-01-01,Atlantis,DEU,04,1", "'Atlantis' is not a known country")]
    [InlineData("2024-01-01,FRA,DEU,dance,1", "'dance' is not a CAMEO action")]
    [InlineData("2152-01-01,FRA,DEU,190,1", "the date 2152-01-01 is in the future")]
    [InlineData("2024-01-01,FRA,DEU,190,-1", "not a whole number")]
    [InlineData("2024-01-01,FRA,DEU,190,1.234", "the count '1.234' is ambiguous")]
    [InlineData("2024-01-01,FRA,DEU,190,2147483649", "above the limit")]
    [InlineData("2024-01-01,FRA", "the row has 2 fields")]
    public async Task A_bad_row_is_named_and_quarantined_and_the_others_count(string row, string cause)
    {
        var path = Folder.Write("a.csv", $"{Header}2024-01-01,FRA,ITA,190,7\n{row}\n");

        var result = Assert.Single((await IngestAsync(path)).Results);

        Assert.Matches($"a.csv:3: .*{cause}", Assert.Single(result.Problems));
        Assert.Contains(row, File.ReadAllText(result.Quarantine!));
        Assert.Equal("2024-01-01 FRA ITA 19 7", Text(await Store.AllCountsAsync("custom")));
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("<!DOCTYPE html><p>Not found", "a web page")]
    [InlineData("1234 0123456789abcdef http://example.org/a.zip\n", "its format is not known")]
    [InlineData("date,sender,action\n2024-01-01,FRA,04\n", ":1: the header .* has no column for the receiver")]
    [InlineData(Header + "2024-01-01,FRA,ITA,190,7\n2024-01-01,FRA,DEU,14,1\n", ":3: the action '14' is ambiguous")]
    [InlineData("\"date\",sender,action\n2024-01-01,FRA,04\n", ":1: the header")]
    [InlineData(Header + "01/02/2024,FRA,DEU,04,1\n", ":2: the date '01/02/2024' is ambiguous")]
    [InlineData(
        Header + "2024-01-01,\"FRA,DEU,04,1\n2024-01-02,FRA,DEU,04,1\n",
        ":2: a quote that opens a field is never closed")]
    public void A_file_that_cannot_be_read_is_refused_with_its_cause(string content, string cause) =>
        Assert.Matches($"in.csv.*{cause}", Assert.Throws<InputException>(() => Read(content)).Message);

    [Fact]
    public void Files_past_the_limits_are_refused()
    {
        var actors = Enumerable.Range(0, 2100).Select(
            i => $"2024-01-01,Q{i / 100 % 10}{i % 10},{(char)('A' + (i / 100))}{i % 100:D2},04,1\n");
        var bomb = Gdelt.Zip("a.csv", Header);
        BitConverter.TryWriteBytes(bomb.AsSpan(bomb.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 1 << 30);

        Assert.Contains(
            "longer than the limit",
            Assert.Throws<InputException>(() => Read(Header + new string('x', 2 << 20))).Message);
        Assert.Contains(
            "2,000 actors", Assert.Throws<InputException>(() => Read(Header + string.Concat(actors))).Message);
        Assert.Contains("expands to more", Assert.Throws<InputException>(() => FileCounts.Read(Save(bomb))).Message);
    }

    [Theory]
    [InlineData("# a comment\n1 2 3 4\r\n2\t1  1 5.000\n", null)]
    [InlineData("1 2 3 4\n0 1 1 5\n", ":2: '0' is not an index")]
    [InlineData("1 2 3 4\n1 1 5\n", ":2: the line has 3 fields")]
    [InlineData("1 2 3 0.5\n", ":1: the count '0.5' is not a whole number")]
    public void A_FROSTT_tensor_is_read_whole_or_not_at_all(string content, string? cause)
    {
        var path = Folder.Write("a.tns", content);
        FrosttFile? ReadTensor() => TensorFile.Read(path, new(), null, null, default).Indexed;
        if (cause is not null)
        {
            Assert.StartsWith(path + cause, Assert.Throws<InputException>(() => ReadTensor()).Message);
            return;
        }

        Assert.Equivalent(new FrosttFile([2, 2, 3], [0, 1, 2, 1, 0, 0], [4, 5]), ReadTensor(), strict: true);
    }
}
