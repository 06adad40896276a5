using System.CommandLine;
using Bptf.Shared;
using Bptf.Shared.Time;

namespace Bptf.Cli.Commands;

/// <summary>The options that several commands share, and the kinds of value that options take.</summary>
internal static class Flags
{
    public static readonly Option<string> Data = Text("--data", "DIR", "The store. [default: bptf-data]");

    public static readonly Option<string> Config =
        Text("--config", "FILE", "The settings file. [default: bptf.json, if there is one]");

    public static readonly Option<bool> Json = new("--json") { Description = "Print one JSON document." };

    public static readonly Option<string> Feed =
        Text("--feed", "NAME", "The feed. It may be left out where the store has only one.");

    public static readonly Option<string> Kafka =
        Text("--kafka", "HOSTS", "Send events and alerts through these Kafka brokers.");

    public static readonly Option<string> Urls =
        Text("--urls", "URL", "Where to listen. [default: http://127.0.0.1:5080 for the dashboard, else a free port]");

    public static readonly Option<string> Monitor = Text("--monitor", "NAME", "A monitor from the settings.");

    public static readonly Option<StepSize?> Step = Choice<StepSize>("--step", "The length of a time step.");

    public static readonly Option<DayOfWeek?> WeekStart =
        Choice<DayOfWeek>("--week-start", "The day on which weeks start. [default: monday]", "DAY");

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<DateOnly?> Date(string name, string description) => Parsed<DateOnly>(
        name, "DATE", description, "a date such as 2025-06-13", text => Days.TryParse(text, out var day) ? day : null);

    public static Option<int?> Number(string name, string description, int least, int most = int.MaxValue) =>
        Parsed<int>(
        name,
        "N",
        description,
        most == int.MaxValue ? $"a whole number from {least} up" : $"a whole number from {least} to {most}",
        text => int.TryParse(text, out var number) && number >= least && number <= most ? number : null);

    public static Option<T?> Choice<T>(string name, string description, string? value = null)
        where T : struct, Enum
    {
        var words = Array.ConvertAll(Enum.GetValues<T>(), choice => choice.Word());
        return Parsed<T>(
            name,
            value ?? string.Join('|', words),
            description,
            $"one of {string.Join(", ", words)}",
            text => words.Contains(text, StringComparer.OrdinalIgnoreCase) ? Enum.Parse<T>(text, true) : null);
    }

    public static Option<T?> Parsed<T>(
        string name, string value, string description, string rule, Func<string, T?> parse)
        where T : struct => new(name)
        {
            HelpName = value,
            Description = description,
            CustomParser = result =>
            {
                var parsed = parse(result.Tokens[0].Value);
                if (parsed is null)
                {
                    result.AddError($"{name} must be {rule}, not '{result.Tokens[0].Value}'.");
                }

                return parsed;
            },
        };
}
