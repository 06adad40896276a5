namespace Bptf.Tests.Support;

/// <summary>The checkout, and what tests may need from outside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    /// <summary>A file or folder of real data, which is kept beside the checkout. Skips the test without it.</summary>
    public static string SharedData(string relative)
    {
        var path = PathOf(Path.Combine("..", "shared", "data", relative));
        Require(Path.Exists(path), $"The real data in ../shared/data/{relative} is not here.");
        return path;
    }

    /// <summary>The first of some programs that is on the PATH. Skips the test where none is.</summary>
    public static string Program(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var path = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Require(path is not null, $"{names[0]} is not installed.");
        return path!;
    }

    private static void Require(bool present, string reason) => Assert.SkipUnless(present, reason);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Bptf.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
