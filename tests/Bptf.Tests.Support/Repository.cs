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
        var path = names.Select(FindProgram).FirstOrDefault(found => found is not null);
        Require(path is not null, $"{names[0]} is not installed.");
        return path!;
    }

    public static string? FindProgram(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static void Require(bool present, string reason) => Assert.SkipUnless(present, reason);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Bptf.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
