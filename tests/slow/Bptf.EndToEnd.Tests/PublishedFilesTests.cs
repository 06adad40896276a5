using System.Diagnostics;
using System.Text.RegularExpressions;
using Bptf.Tests.Support;

namespace Bptf.Tests;

/// <summary>Keeps the docs and the deployment files true.</summary>
public sealed class PublishedFilesTests
{
    [Fact]
    public void The_librarys_example_in_the_docs_is_the_one_that_is_built() => Assert.Contains(
        File.ReadAllText(Repository.PathOf("examples/FitTensor/Program.cs")),
        File.ReadAllText(Repository.PathOf("docs/model.md")));

    [Fact]
    public void Every_link_in_the_docs_leads_to_a_file()
    {
        var links =
            from page in Directory.GetFiles(Repository.PathOf("docs"), "*.md").Concat(
                Directory.GetFiles(Repository.Root, "*.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\(([^):#]+)[#)]")
            select Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!);

        Assert.NotEmpty(links);
        Assert.All(links, path => Assert.True(Path.Exists(path), path));
    }

    [Fact]
    public async Task The_Prometheus_rules_fire_when_they_should()
    {
        var start = new ProcessStartInfo(
            Repository.Program("promtool"), ["test", "rules", Repository.PathOf("infra/prometheus-rules.test.yml")]);

        Assert.Contains("SUCCESS", (await BptfProcess.RunAsync(start)).Succeeded().Output);
    }
}
