using System.CommandLine;
using System.Text;
using Bptf.Cli.Commands;
using Bptf.Shared.Errors;
using Microsoft.Extensions.Configuration;

namespace Bptf.Cli.Configuration;

/// <summary>Reads the settings from a JSON file, then the environment, then flags. The later wins.</summary>
internal static class SettingsLoader
{
    public const string DefaultFile = "bptf.json";

    private static readonly Dictionary<string, string> KeysOfFlags = new()
    {
        ["--data"] = "data",
        ["--kafka"] = "kafka:brokers",
        ["--urls"] = "web:urls",
    };

    public static Settings Load(ParseResult parsed)
    {
        var flags = parsed.CommandResult.Command.Options.OfType<Option<string>>()
            .Where(flag => KeysOfFlags.ContainsKey(flag.Name) && parsed.GetValue(flag) is not null)
            .ToDictionary(flag => KeysOfFlags[flag.Name], parsed.GetValue);
        return Load(FileOf(parsed), flags);
    }

    /// <summary>The settings file that a command reads, or null where there is none.</summary>
    public static string? FileOf(ParseResult parsed) =>
        parsed.GetValue(Flags.Config) ?? (File.Exists(DefaultFile) ? DefaultFile : null);

    public static Settings Load(string? file, Dictionary<string, string?> flags)
    {
        var sources = new ConfigurationBuilder();
        try
        {
            using var json = file is null ? null : OpenText(file);
            if (json is not null)
            {
                sources.AddJsonStream(json);
            }

            return SettingsCheck.Bind(sources.AddEnvironmentVariables("BPTF_").AddInMemoryCollection(flags).Build());
        }
        catch (System.Text.Json.JsonException error)
        {
            throw new UsageException($"{file}:{error.LineNumber + 1}: {error.Message.Split(" LineNumber")[0]}");
        }
        catch (Exception error) when (error is IOException or FormatException or UnauthorizedAccessException)
        {
            throw new UsageException($"{file}: {error.Message}");
        }
    }

    /// <summary>A file in a code page would otherwise name another folder or password, without a word.</summary>
    private static MemoryStream OpenText(string file)
    {
        var text = File.ReadAllText(file);
        var unreadable = text.IndexOf('\uFFFD');
        if (unreadable >= 0)
        {
            var line = text.AsSpan(0, unreadable).Count('\n') + 1;
            throw new UsageException($"{file}:{line}: a character here is not UTF-8. Save the file as UTF-8.");
        }

        return new(Encoding.UTF8.GetBytes(text));
    }
}
