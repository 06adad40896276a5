using System.Text.Json;
using System.Text.RegularExpressions;
using Bptf.Cli.Configuration;
using Bptf.Shared.Errors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

public sealed class SettingsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_starting_file_holds_the_defaults_and_its_examples_work_once_uncommented()
    {
        (await BptfProcess.RunAsync("init", "--config", _folder["a.json"])).Succeeded();
        var uncommented =
            Regex.Replace(File.ReadAllText(_folder["a.json"]), """(?m)^( +)// (?= *["}](?!client))""", "$1");

        Assert.Equal(
            JsonSerializer.Serialize(new Settings()),
            JsonSerializer.Serialize(SettingsLoader.Load(_folder["a.json"], [])));
        Assert.Equal(["EST", "LVA", "LTU"], Load(uncommented).Monitors["baltic"].Watch);
    }

    [Fact]
    public async Task A_flag_beats_the_environment_which_beats_the_file()
    {
        var file = _folder.Write("a.json", """{ "data": "from-file" }""");
        async Task<string> StoreAsync(string[] environment, params string[] flags) =>
            (await BptfProcess.RunAsync(BptfProcess.StartInfo(["status", "--config", file, .. flags])
                .With(environment))).Error;

        Assert.Contains("from-file", await StoreAsync([]));
        Assert.Contains("from-environment", await StoreAsync(["data=from-environment"]));
        Assert.Contains("from-flag", await StoreAsync(["data=from-environment"], "--data", "from-flag"));
    }

    [Theory]
    [InlineData("""{ "monitor": {} }""", "monitor: there is no such setting")]
    [InlineData("""{ "monitors": { "a": { "step": "hour" } } }""", "monitors.a.step: must be one of day, week, month")]
    [InlineData("""{ "monitors": { "a": { "schedule": "daily" } } }""", "monitors.a.schedule: must be a Quartz cron")]
    [InlineData("""{ "monitors": { "a": { "schedule": "0 0 30 2 *" } } }""", "monitors.a.schedule: never fires")]
    [InlineData("""{ "monitors": { "a": { "schedule": "0 0 0 * * ? 2020" } } }""", "monitors.a.schedule: never fires")]
    [InlineData("""{ "sources": { "folder": { "columns": "date" } } }""", "sources.folder.columns: ")]
    [InlineData("""{ "monitors": { "My Monitor": { "window": 30 } } }""", "monitors.My Monitor: cannot name a monitor")]
    [InlineData("""{ "sources": { "timeout": 20 } }""", "sources.timeout: must be a duration")]
    [InlineData("""{ "events": { "keepDays": 0 } }""", "events.keepDays: must be from 1")]
    [InlineData("""{ "kafka": { "client": { "acks": "0" } } }""", "kafka.client.acks: is fixed")]
    [InlineData("""{ "web": { "urls": "http://0.0.0.0:5080" } }""", "web.token: is needed")]
    [InlineData("{\n\"data\" 1 }", "settings.json:2:")]
    public void A_wrong_setting_is_refused_by_name(string json, string problem) =>
        Assert.Contains(problem, Assert.Throws<UsageException>(() => Load(json)).Message);

    [Fact]
    public void A_monitor_with_nothing_but_a_name_is_still_one() =>
        Assert.Equal(3, Load("""{ "monitors": { "a": {} } }""").Monitors["a"].Sensitivity);

    [Theory]
    [InlineData("30 2 * * *", "2025-07-02T00:30Z")]
    [InlineData("*/20  * * * *", "2025-07-01T12:20Z")]
    [InlineData("0 9 * * 0", "2025-07-06T07:00Z")]
    [InlineData("0 9 * * 7", "2025-07-06T07:00Z")]
    [InlineData("0 9 * * 4-5", "2025-07-03T07:00Z")]
    [InlineData("0 9 20 * fri", "2025-07-04T07:00Z")]
    [InlineData("0 0 9 ? * 1", "2025-07-06T07:00Z")]
    public void A_schedule_may_be_written_as_in_a_crontab(string schedule, string next)
    {
        var settings =
            Load($$"""{ "monitors": { "a": { "schedule": "{{schedule}}", "timeZone": "Europe/Paris" } } }""");

        Assert.Equal(
            DateTimeOffset.Parse(next, formatProvider: null),
            settings.Monitors["a"].NextRefit(new(2025, 7, 1, 12, 0, 0, default)));
    }

    [Fact]
    public void A_file_in_a_code_page_is_refused_with_its_line()
    {
        File.WriteAllText(_folder["a.json"], "{\n\"data\": \"données\" }", System.Text.Encoding.Latin1);

        var error = Assert.Throws<UsageException>(() => SettingsLoader.Load(_folder["a.json"], []));

        Assert.Contains("a.json:2: a character here is not UTF-8", error.Message);
    }

    private Settings Load(string json) => SettingsLoader.Load(_folder.Write("settings.json", json), []);
}
