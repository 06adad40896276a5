using Bptf.Shared.Articles;

namespace Bptf.Tests.Shared;

public sealed class ArticleTests
{
    [Theory]
    [InlineData("https://a.example/world/2025/05/28/Troops-Clash-At-The-Border/1234.html", "troops clash at the border")]
    [InlineData("https://a.example/98765-port_strike_enters_5th_day-a1b2c3d4.cms?x=a-b-c-d-e-f-g", "port strike enters 5th day")]
    [InlineData("http://a.example/article-envoys-leave-the-capital20250517013231/", "envoys leave the capital")]
    [InlineData("https://a.example/%D0%BE%D0%B4%D0%B8%D0%BD-%D0%B4%D0%B2%D0%B0-%D1%82%D1%80%D0%B8-%D1%81%D1%82%D0%BE", "один два три сто")]
    [InlineData("https://a.example/%3Cscript%3Ealert(1)%3C-b%3E%0A%1B%E2%80%AE@here-now", "script alert 1 b here now")]
    [InlineData("https://a.example/news/world/cp106951799", null)]
    [InlineData("https://one-two-three-four.example", null)]
    [InlineData("BBC Monitoring: a citation of many words", null)]
    public void A_headline_is_the_words_of_the_address_and_nothing_else(string url, string? headline) =>
        Assert.Equal(headline, Article.Of(url).Headline);

    [Fact]
    public void Copies_are_one_article_also_where_a_site_cuts_the_headline_or_drops_its_minor_words()
    {
        string[] copies =
        [
            "https://www.a.example:443/x/one-killed-as-troops-briefly-clash-in-a-disputed-border-area",
            "https://b.example/2025/one-killed-troops-briefly-clash-disputed-border-area-123456.html",
            "https://c.example/one_killed_as_troops_briefly_clash_in_a_disputed",
        ];

        Assert.Single(copies.Select(url => Article.Of(url).Key).Distinct());
        Assert.Equal(["a.example", "b.example", "c.example"], copies.Select(url => Article.Of(url).Site));
        Assert.NotEqual(Article.Of(copies[0]).Key, Article.Of("https://a.example/two-killed-as-troops-briefly-clash").Key);
    }

    [Fact]
    public void Any_text_is_read_without_an_error_into_letters_digits_and_spaces()
    {
        var random = new Random(1);
        string[] parts = ["/", "-", "%", "%2F", "%ff", "?", "#", ":", "@", "İ", "\ud800", "word", "123456", "<", new('x', 200)];
        for (var round = 0; round < 5000; round++)
        {
            var url = "https://" + string.Concat(random.GetItems(parts, random.Next(60)));

            Assert.Matches(@"^[\p{L}\p{M}0-9 ]{0,160}$", Article.Of(url).Headline ?? "");
        }
    }
}
