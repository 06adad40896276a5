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
                "Aggregator: Shared Storage",
                "Cli: Aggregator Delivery Ingestor Kafka Model Reading Shared Storage Trainer Web",
                "Delivery: Kafka Shared Storage",
                "Ingestor: Reading Shared Storage",
                "Kafka: Shared Storage",
                "Model: ",
                "Reading: Shared",
                "Shared: ",
                "Storage: Shared",
                "Trainer: Model Shared Storage",
                "Web: Shared Storage",
            ],
            references.Order());

        static string Name(string path) => path.Split('.')[^2];
    }

    [Theory]
    [InlineData("Confluent.Kafka", "Bptf.Kafka")]
    [InlineData("Parquet.Net", "Bptf.Storage")]
    public void The_vocabulary_knows_nothing_of_the_disk_or_the_brokers(string package, string home)
    {
        Assert.Contains(package, PackagesOf(home));
        Assert.Empty(PackagesOf("Bptf.Shared"));

        static IEnumerable<string> PackagesOf(string project) => XDocument
            .Load(Repository.PathOf($"src/{project}/{project}.csproj"))
            .Descendants("PackageReference").Select(reference => reference.Attribute("Include")!.Value);
    }
}
