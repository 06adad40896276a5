using System.Collections;
using System.ComponentModel;
using System.Reflection;
using System.Text.Json;
using Bptf.Shared;
using Bptf.Shared.Errors;
using Microsoft.Extensions.Configuration;

namespace Bptf.Cli.Configuration;

/// <summary>
/// Refuses unknown keys and bad values, all in one message. The binder alone stops at the first, and drops a bad
/// item from a list without a word.
/// </summary>
internal static class SettingsCheck
{
    public static Settings Bind(IConfiguration configuration)
    {
        Refuse(ShapeProblems(configuration, typeof(Settings)));
        var settings = configuration.Get<Settings>() ?? new();

        // The binder passes over an empty object, which here is a monitor with every default.
        foreach (var monitor in configuration.GetSection("monitors").GetChildren())
        {
            settings.Monitors[monitor.Key] = settings.Monitors.GetValueOrDefault(monitor.Key) ?? new();
        }

        Refuse(ValueProblems(settings, ""));
        return settings;
    }

    private static void Refuse(IEnumerable<(string Key, string Problem)> problems)
    {
        if (problems.Select(p => $"\n  {p.Key.Replace(':', '.')}: {p.Problem}").ToList() is [_, ..] lines)
        {
            throw new UsageException($"The settings cannot be used.{string.Concat(lines)}");
        }
    }

    private static IEnumerable<(string, string)> ShapeProblems(IConfiguration section, Type type)
    {
        foreach (var child in section.GetChildren())
        {
            var childType = ItemType(type) ?? Properties(type)
                .FirstOrDefault(property =>
                    property.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase))?.PropertyType;
            if (childType is null)
            {
                var known = string.Join(", ", Properties(type).Select(Key));
                yield return (child.Path, $"there is no such setting. Known here: {known}");
            }
            else if (Expectation(Nullable.GetUnderlyingType(childType) ?? childType, child) is { } expected)
            {
                yield return (child.Path, $"must be {expected}");
            }
            else
            {
                foreach (var problem in ShapeProblems(child, childType))
                {
                    yield return problem;
                }
            }
        }
    }

    /// <summary>
    /// What a value should have been, or null where it fits. The value may be a secret, so it is not repeated.
    /// </summary>
    private static string? Expectation(Type type, IConfigurationSection section)
    {
        if (!IsScalar(type))
        {
            return string.IsNullOrEmpty(section.Value)
                ? null : type.IsAssignableTo(typeof(IList)) ? "a list" : "an object";
        }

        var fits = !section.GetChildren().Any() && section.Value switch
        {
            null => true,
            var text when type.IsEnum => Enum.GetNames(type).Contains(text, StringComparer.OrdinalIgnoreCase),
            var text when type == typeof(TimeSpan) && !text.Contains(':') => false,
            var text => type == typeof(string) || TypeDescriptor.GetConverter(type).IsValid(text),
        };
        return fits ? null
            : type.IsEnum ? $"one of {string.Join(", ", Enum.GetValues(type).Cast<Enum>().Select(Json.Word))}"
            : type.Name switch
            {
                nameof(Boolean) => "true or false",
                nameof(Int32) or nameof(Int64) => "a whole number",
                nameof(Double) => "a number",
                nameof(TimeSpan) => "a duration such as 00:05:00",
                nameof(DateOnly) => "a date such as 2025-06-13",
                nameof(Uri) => "a URL",
                _ => "text",
            };
    }

    private static IEnumerable<(string, string)> ValueProblems(object? value, string path) => value switch
    {
        null => [],
        _ when IsScalar(value.GetType()) => [],
        IDictionary map => map.Keys.Cast<object>().SelectMany(key => ValueProblems(map[key], $"{path}{key}:")),
        IList list => list.Cast<object>().SelectMany((item, index) => ValueProblems(item, $"{path}{index}:")),
        _ => ((value as IValidatedOptions)?.Problems() ?? []).Select(problem => (path + problem.Key, problem.Problem))
            .Concat(Properties(value.GetType()).SelectMany(p => ValueProblems(p.GetValue(value), $"{path}{Key(p)}:"))),
    };

    private static bool IsScalar(Type type) => type.IsValueType || type == typeof(string) || type == typeof(Uri);

    private static Type? ItemType(Type type) => type.IsArray ? type.GetElementType()
        : type.IsGenericType && type.IsAssignableTo(typeof(IEnumerable)) ? type.GenericTypeArguments[^1]
        : null;

    private static IEnumerable<PropertyInfo> Properties(Type type) =>
        type.GetProperties(BindingFlags.Instance | BindingFlags.Public).Where(
            p => p.CanWrite || !IsScalar(p.PropertyType));

    private static string Key(PropertyInfo property) => JsonNamingPolicy.CamelCase.ConvertName(property.Name);
}
