using System.Text.Json;
using Json.Schema;

namespace Bptf.Tests.Support;

/// <summary>The published schemas. The validator allows each to be loaded only once.</summary>
internal static class Schemas
{
    private static readonly Dictionary<string, JsonSchema> ByName = Directory
        .GetFiles(Repository.PathOf("schemas"), "*.schema.json")
        .Order(StringComparer.Ordinal)
        .ToDictionary(path => Path.GetFileName(path).Split('.')[0], path => JsonSchema.FromFile(path));

    public static bool Fits(string schema, string json) =>
        ByName[schema].Evaluate(JsonElement.Parse(json), new() { RequireFormatValidation = true }).IsValid;
}
