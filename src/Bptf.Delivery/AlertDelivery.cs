using Bptf.Delivery.Receivers;
using Bptf.Delivery.Receivers.Email;
using Bptf.Delivery.Sending;
using Bptf.Shared.Http;
using Bptf.Storage;
using Bptf.Storage.Status;
using Microsoft.Extensions.Logging;

namespace Bptf.Delivery;

/// <summary>Takes the monitors' transitions to every receiver, each at its own pace.</summary>
public sealed class AlertDelivery : IDisposable
{
    private readonly Store _store;
    private readonly HttpClient _http;
    private readonly Proxy? _proxy;
    private readonly ReceiverWorker[] _workers;

    /// <param name="receivers">Receivers beside those in the options. The caller disposes of them.</param>
    /// <param name="handler">Stands in for the network. The caller disposes of it.</param>
    /// <param name="publicRoot">The dashboard's first page, ending in a slash, for messages to link to.</param>
    public AlertDelivery(
        Store store,
        DeliveryOptions options,
        TimeProvider time,
        ILoggerFactory logs,
        IEnumerable<IAlertReceiver>? receivers = null,
        HttpMessageHandler? handler = null,
        Uri? publicRoot = null)
    {
        _store = store;
        _http = HttpClients.Create(handler);
        _proxy = handler is null ? Proxy.FromEnvironment : null;
        var links = new PageLinks(publicRoot);
        var log = logs.CreateLogger<AlertDelivery>();
        var all = CreateReceivers(options, links, time).Concat(receivers ?? []);
        _workers = [.. all.Select(receiver => new ReceiverWorker(store, receiver, links, time, log))];
    }

    /// <summary>Tries every receiver once, side by side. A receiver's failure is reported, not thrown.</summary>
    /// <returns>A report for each receiver, except those that another process is delivering to.</returns>
    public async Task<IReadOnlyList<DeliveryReport>> DeliverPendingAsync(CancellationToken cancellation)
    {
        var rounds = _workers.Select(worker => Task.Run(() => worker.DeliverAsync(cancellation), cancellation));
        var reports = await Task.WhenAll(rounds);
        return [.. reports.OfType<DeliveryReport>()];
    }

    /// <summary>Tells the running service that there are new transitions, which it would find within seconds.</summary>
    public void Wake() => Array.ForEach(_workers, worker => worker.Wake());

    public void Dispose() => _http.Dispose();

    internal Task RunAsync(CancellationToken stopping)
    {
        DeleteReportsOfRemovedReceivers();
        return Task.WhenAll(_workers.Select(worker => Task.Run(() => worker.RunAsync(stopping), stopping)));
    }

    // A receiver that was taken out of the settings should not show as failing for ever. Its cursor stays.
    private void DeleteReportsOfRemovedReceivers()
    {
        foreach (var report in _store.Disk.List(_store.PathOf("status", DeliveryReport.Kind), "*.json"))
        {
            var receiver = Path.GetFileNameWithoutExtension(report.Name);
            if (!_workers.Any(worker => worker.Name == receiver))
            {
                _store.Disk.Delete(report.FullName);
            }
        }
    }

    private IEnumerable<IAlertReceiver> CreateReceivers(DeliveryOptions options, PageLinks links, TimeProvider time)
    {
        if (!string.IsNullOrEmpty(options.File))
        {
            yield return new FileReceiver(_store.PathOf(options.File));
        }

        foreach (var (key, receiver) in options.Receivers)
        {
            // Names that come from environment variables are often in capitals.
            var name = key.ToLowerInvariant();
            if (receiver.Type == ReceiverType.Email)
            {
                yield return new EmailReceiver(name, receiver, new(receiver, options, time), links, time);
                continue;
            }

            var endpoint = new HttpEndpoint(_http, _proxy, receiver, new MessageRetries(options, time), time);
            yield return receiver.Type switch
            {
                ReceiverType.Slack => new SlackReceiver(name, receiver, endpoint, links, options.ChatInterval, time),
                ReceiverType.Alertmanager => new AlertmanagerReceiver(name, receiver, endpoint, links, time),
                _ => new WebhookReceiver(name, receiver, endpoint, time),
            };
        }
    }
}
