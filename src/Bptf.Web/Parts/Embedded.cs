namespace Bptf.Web.Parts;

internal static class Embedded
{
    public static readonly (string Name, string Type)[] Types =
        [("site.css", "text/css"), ("charts.css", "text/css"), ("site.js", "text/javascript"), ("icon.svg", "image/svg+xml")];

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
