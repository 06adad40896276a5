using System.Diagnostics;
using System.Formats.Tar;

namespace Bptf.Tests.Support;

/// <summary>Builds the programs of an earlier release from the repository's history.</summary>
internal sealed class Release(string commit, string folder)
{
    private string Source => Path.Combine(folder, "source");

    /// <returns>The path of the program.</returns>
    public async Task<string> BuildAsync(string project, string assembly)
    {
        // A shallow clone fails here rather than skips, so that CI cannot lose these tests unnoticed.
        Assert.SkipUnless(Path.Exists(Repository.PathOf(".git")), "This copy of the source has no history.");
        if (!Directory.Exists(Source))
        {
            var archive = Path.Combine(folder, "source.tar");
            await RunAsync("git", "-C", Repository.Root, "archive", "--output", archive, commit);
            Directory.CreateDirectory(Source);
            await TarFile.ExtractToDirectoryAsync(archive, Source, overwriteFiles: false);
        }

        await RunAsync(
            "dotnet", "build", Path.Combine(Source, project), "--nologo", "-nodeReuse:false", "-p:RunAnalyzers=false",
            "-p:GenerateDocumentationFile=false", "-p:TreatWarningsAsErrors=false", "-p:NuGetAudit=false",
            "-p:RuntimeIdentifiers=");
        return Path.Combine(Source, "artifacts", "bin", Path.GetFileName(project), "debug", assembly + ".dll");
    }

    private static async Task RunAsync(string program, params string[] arguments)
    {
        var outcome = await BptfProcess.RunAsync(new ProcessStartInfo(program, arguments));
        Assert.True(outcome.ExitCode == 0, $"{program} {string.Join(' ', arguments)}: {outcome.Output}{outcome.Error}");
    }
}
