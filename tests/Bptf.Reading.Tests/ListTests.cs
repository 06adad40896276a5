using System.Text;
using Bptf.Reading.Lists;
using Bptf.Shared.Errors;

namespace Bptf.Tests.Reading;

public sealed class ListTests : ReadingTest
{
    private const string Crises = "date,actor,counterparts,name\n";
    private const string Stories = "from,to,grade,pairs,name\n";

    [Theory]
    [InlineData(Crises + "2020-01-02,FRA,DEU|ITA,\"Genève, \"\"again\"\"\"\n", "utf-8")]
    [InlineData(Crises + "02.01.2020,France,Germany|Italy,\"Genève, \"\"again\"\"\"\n", "latin1")]
    [InlineData("My crises\r\n\r\nName;Date;Actor;Counterparts\r\n;;;\r\nGenève, \"again\";2020-01-02;fra;deu | ita", "utf-16")]
    public void A_list_of_crises_is_read_as_tables_are(string text, string encoding)
    {
        var crisis = Assert.Single(CrisisList.Read(Save(Encoding.GetEncoding(encoding).GetBytes(text))));

        Assert.Equal(
            "2020-01-02 FRA DEU+ITA Genève, \"again\"",
            $"{crisis.Date:O} {crisis.Actor} {string.Join('+', crisis.Counterparts)} {crisis.Name}");
    }

    [Fact]
    public void An_unknown_code_is_pointed_out()
    {
        var notices = new List<string>();

        CrisisList.Read(Folder.Write("a.csv", Crises + "2025-04-09,RSU,UKR,Clash\n"), notices.Add);

        Assert.EndsWith("a.csv:2: RSU is the code of no listed country or region", Assert.Single(notices));
    }

    [Fact]
    public void A_story_may_have_names_with_hyphens_and_one_date_shows_the_order_of_both()
    {
        var story = Assert.Single(StoryList.Read(
            Folder.Write("a.csv", Stories + "5/6/2025,5/22/2025,Crisis,RUS-UKR|Guinea-Bissau - Senegal,Two\n")));

        Assert.Equal(
            "2025-05-06 True (RUS, UKR) (GNB, SEN)", $"{story.From:O} {story.IsCrisis} {string.Join(' ', story.Pairs)}");
    }

    [Fact]
    public void A_relation_needs_three_actors()
    {
        const string Header = "from,to,actors,name\n";
        var path = Folder.Write("b.csv", Header + "2025-05-06,2025-05-07,FRA|DEU|FRA,Two\n");

        var relation = Assert.Single(RelationList.Read(Folder.Write("a.csv", Header + "2025-05-06,2025-05-07,FRA|Kenya|DEU,Talks\n")));

        Assert.Equal("2025-05-07 FRA KEN DEU Talks", $"{relation.To:O} {string.Join(' ', relation.Actors)} {relation.Name}");
        Assert.StartsWith(path + ":2: a relation needs three", Assert.Throws<InputException>(() => RelationList.Read(path)).Message);
    }

    [Theory]
    [InlineData("", ": it is empty")]
    [InlineData("date,actor\n2020-01-02,FRA", ":1: the header 'date,actor' has no column for the counterparts")]
    [InlineData(Crises + "\n1/2/2020,FRA,DEU", ":3: the date '1/2/2020' is ambiguous")]
    [InlineData(Crises + "2020-01-02,Atlantis,DEU", ":2: 'Atlantis' is not a known country")]
    [InlineData(Crises + "2020-01-02,FRA,DEU,\"a\n2020-01-03,FRA,DEU,b\n", ":2: a quote that opens a field is never closed")]
    [InlineData(Stories + "2020-01-02,2020-01-01,crisis,FRA-DEU", ":2: it ends on 2020-01-01")]
    [InlineData(Stories + "2020-01-02,2020-01-03,war,FRA-DEU", ":2: the grade must be")]
    [InlineData(Stories + "2020-01-02,2020-01-03,crisis,FRA", ":2: 'FRA' is not a pair")]
    public void A_bad_list_is_refused_with_its_line(string text, string expected)
    {
        var path = Folder.Write("list.csv", text);
        Func<object> read = text.StartsWith(Stories, StringComparison.Ordinal)
            ? () => StoryList.Read(path)
            : () => CrisisList.Read(path);

        Assert.StartsWith(path + expected, Assert.Throws<InputException>(read).Message);
    }
}
