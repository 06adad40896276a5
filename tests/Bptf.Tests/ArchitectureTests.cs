using System.Xml.Linq;
using Bptf.Tests.Support;

namespace Bptf.Tests;

public sealed class ArchitectureTests
{
    [Fact]
    public void Projects_reference_only_what_the_architecture_allows()
    {
        var references = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories).Select(
            project => $"{Name(project)}: " + string.Join(' ', XDocument.Load(project).Descendants("ProjectReference")
                .Select(reference => Name(reference.Attribute("Include")!.Value)).Order()));

        Assert.Equal(
            [
                "Aggregator: Shared",
                "Cli: Aggregator Ingestor Model Shared Trainer Web",
                "Ingestor: Shared",
                "Model: ",
                "Shared: ",
                "Trainer: Model Shared",
                "Web: Shared",
            ],
            references.Order());

        static string Name(string path) => path.Split('.')[^2];
    }
}
