using System.Collections.Concurrent;

namespace Bptf.Web.Parts;

/// <summary>The files of the Assets folder.</summary>
internal static class EmbeddedAssets
{
    public static readonly string[] Styles = ["site.css", "charts.css", "alerts.css"];

    public static readonly (string Name, string Type)[] Served =
        [.. Styles.Select(name => (name, "text/css")), ("site.js", "text/javascript"), ("icon.svg", "image/svg+xml")];

    private static readonly ConcurrentDictionary<string, string> Texts = new();

    public static string Read(string name) => Texts.GetOrAdd(name, Load);

    private static string Load(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
