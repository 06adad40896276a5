using System.Globalization;
using System.Text.Json;
using Bptf.Shared;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery;

/// <summary>A transition as a CloudEvents 1.0 event in structured JSON: see schemas/alert.v1.schema.json.</summary>
public static class AlertMessage
{
    public const string ContentType = "application/cloudevents+json; charset=utf-8";

    internal const string DataSchema = "urn:bptf:schema:alert:v1";

    /// <summary>One line of UTF-8 without its line end, the same however often the transition is encoded.</summary>
    /// <param name="page">The alert's page, where the dashboard has a public address.</param>
    public static byte[] Encode(AlertTransition transition, Uri? page = null) => JsonSerializer.SerializeToUtf8Bytes(
        new
        {
            Specversion = "1.0",
            Id = transition.MessageId,
            Source = SourceOf(transition.Alert.Monitor),
            Type = TypeOf(transition.Kind),
            Subject = transition.Alert.Id,
            Time = transition.Time.UtcDateTime,

            // CloudEvents' sequence extension compares as text.
            Sequence = transition.Sequence.ToString("D12", CultureInfo.InvariantCulture),
            Datacontenttype = "application/json",
            Dataschema = DataSchema,
            Url = page?.AbsoluteUri,
            Data = transition.Alert,
        },
        Json.Options);

    internal static string SourceOf(string monitor) => $"/bptf/monitors/{monitor}";

    internal static string TypeOf(TransitionKind kind) => $"bptf.alert.{kind.Word()}.v1";
}
