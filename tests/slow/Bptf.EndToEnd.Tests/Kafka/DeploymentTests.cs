using System.Diagnostics;
using System.Text.RegularExpressions;
using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

public sealed class DeploymentTests
{
    [Fact]
    public async Task The_systemd_unit_lets_its_user_run_a_tool_that_root_installed()
    {
        if (!OperatingSystem.IsLinux())
        {
            Assert.Skip("Only Linux has systemd.");
            return;
        }

        // As `dotnet tool install --tool-path` leaves it: a link to a program that only its owner can run.
        using var folder = new TempFolder();
        var program = folder.Write("program", "");
        File.SetUnixFileMode(program, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        File.CreateSymbolicLink(folder["bptf"], program);
        var unit = File.ReadAllText(Repository.PathOf("infra/bptf.service"));
        var line = Regex.Match(unit, @"^ExecStartPre=\+(.*) /opt/bptf$", RegexOptions.Multiline);
        var asRoot = line.Groups[1].Value.Split(' ');

        (await BptfProcess.RunAsync(new ProcessStartInfo(asRoot[0], [.. asRoot[1..], folder.Path]))).Succeeded();

        Assert.True(File.GetUnixFileMode(program).HasFlag(UnixFileMode.OtherRead | UnixFileMode.OtherExecute));
    }

    [Fact]
    public void The_compose_files_only_broker_syncs_every_write() =>
        Assert.Contains(
            "KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1\n", File.ReadAllText(Repository.PathOf("docker-compose.yml")));
}
