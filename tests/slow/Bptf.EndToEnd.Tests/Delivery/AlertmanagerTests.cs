using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Delivery;

public sealed partial class AlertmanagerTests : IDisposable
{
    private readonly DeliveryRig _rig = new();
    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = new();
    private Process? _alertmanager;

    public void Dispose()
    {
        Stop();
        _http.Dispose();
        _folder.Dispose();
        _rig.Dispose();
    }

    [Fact]
    public async Task A_real_Alertmanager_follows_firing_escalation_its_own_restart_and_resolution()
    {
        await StartAsync();
        _rig.Fire("a", "b");
        Assert.Equal(["a warning", "b warning"], await DeliverAndListAsync());

        _rig.Commit(TransitionKind.Escalated, DeliveryRig.Surge("a", Severity.Critical));
        Assert.Equal(["a critical", "b warning"], await DeliverAndListAsync());

        Stop();
        await StartAsync();
        Assert.Equal(["a critical", "b warning"], await DeliverAndListAsync());

        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a", Severity.Critical));
        Assert.Equal(["b warning"], await DeliverAndListAsync());
    }

    [Fact]
    public async Task An_alert_of_an_earlier_day_waits_for_its_group_as_any_other_does()
    {
        using var pager = new TcpListener(IPAddress.Loopback, 0);
        pager.Start();
        var paged = pager.AcceptTcpClientAsync();
        await StartAsync(
            "{route: {receiver: pager, group_wait: 2s}, " +
            $"receivers: [{{name: pager, webhook_configs: [{{url: 'http://{pager.LocalEndpoint}'}}]}}]}}");
        _rig.Fire("a");

        var watch = Stopwatch.StartNew();
        await DeliverAndListAsync();
        using var page = await paged.WaitAsync(TimeSpan.FromMinutes(1));

        Assert.InRange(watch.Elapsed, TimeSpan.FromSeconds(2), TimeSpan.MaxValue);
    }

    [Fact]
    public async Task Firing_alerts_are_repeated_each_minute_with_a_later_end()
    {
        _rig.Add("am", ReceiverType.Alertmanager);
        _rig.Fire("a");
        using var delivery =
            new AlertDelivery(_rig.Store, _rig.Options, _rig.Time, NullLoggerFactory.Instance, null, _rig);
        await delivery.DeliverPendingAsync(default);
        _rig.Accepted.Clear();

        for (var round = 0; round < 3; round++)
        {
            _rig.Time.Advance(TimeSpan.FromSeconds(20));
            await delivery.DeliverPendingAsync(default);
        }

        var posted = Assert.Single(_rig.Accepted);
        Assert.Equal("/hook/api/v2/alerts", posted.Url.AbsolutePath);
        Assert.Equal(_rig.Time.GetUtcNow().AddHours(36), posted.Json[0].GetProperty("endsAt").GetDateTimeOffset());
    }

    [GeneratedRegex(@"Listening on""? address=(127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();

    private async Task StartAsync(string config = "{route: {receiver: none}, receivers: [{name: none}]}")
    {
        string[] arguments =
        [
            $"--config.file={_folder.Write("config.yml", config)}",
            $"--storage.path={_folder.Path}",
            "--web.listen-address=127.0.0.1:0",
            "--cluster.listen-address=",
        ];
        var program = Repository.Program("prometheus-alertmanager", "alertmanager");
        _alertmanager = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        while (await _alertmanager.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1)) is { } line)
        {
            if (Listening().Match(line) is { Success: true } match)
            {
                _rig.Add("am", ReceiverType.Alertmanager).Url = $"http://{match.Groups[1]}";
                return;
            }
        }

        Assert.Fail("Alertmanager ended before it listened.");
    }

    private void Stop()
    {
        _alertmanager?.Kill();
        _alertmanager?.WaitForExit();
        _alertmanager?.Dispose();
        _alertmanager = null;
    }

    private async Task<string[]> DeliverAndListAsync()
    {
        using var delivery =
            new AlertDelivery(_rig.Store, _rig.Options, TimeProvider.System, NullLoggerFactory.Instance);
        Assert.Null(Assert.Single(await delivery.DeliverPendingAsync(default)).Error);
        var alerts = await _http.GetFromJsonAsync<JsonElement[]>($"{_rig.Options.Receivers["am"].Url}/api/v2/alerts");
        return [.. alerts!.Select(alert => alert.GetProperty("labels"))
            .Select(labels => $"{labels.GetProperty("alert_id")} {labels.GetProperty("severity")}").Order()];
    }
}
