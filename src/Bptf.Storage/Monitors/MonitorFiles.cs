namespace Bptf.Storage.Monitors;

/// <summary>Each monitor's folder: its state and its models.</summary>
public sealed class MonitorFiles(Store store)
{
    public IReadOnlyList<string> Names() =>
        [.. store.Disk.List(store.PathOf("monitors")).Select(folder => folder.Name).Where(
            n => Shared.NameRule.IsValid(n))];

    public string StatePath(string monitor) => Path.Combine(Folder(monitor), "state.json");

    public MonitorState? ReadState(string monitor) => store.Read<MonitorState>(StatePath(monitor));

    public IReadOnlyList<MonitorState> ReadStates() => [.. Names().Select(ReadState).OfType<MonitorState>()];

    public void WriteState(MonitorState state) => store.Write(StatePath(state.Monitor.Name), state);

    /// <summary>The names of a monitor's models, oldest first.</summary>
    public IReadOnlyList<string> Models(string monitor) =>
        [.. store.Disk.List(Path.Combine(Folder(monitor), "models"), "*.json.gz").Select(file => file.Name)];

    public string ModelPath(string monitor, string model) =>
        Path.Combine(Folder(monitor), "models", Path.GetFileName(model));

    /// <summary>The model of the state's last refit, or null where there is none.</summary>
    public StoredModel? ReadModel(MonitorState state) =>
        state.LastRefit is { } refit ? store.Read<StoredModel>(ModelPath(state.Monitor.Name, refit.Model)) : null;

    /// <returns>The new model's name.</returns>
    public string AddModel(StoredModel model)
    {
        var last = Models(model.Monitor.Name).Max(name => int.TryParse(name.Split('.')[0], out var n) ? n : (int?)null);
        var name = $"{(last ?? 0) + 1:D8}.json.gz";
        store.Write(ModelPath(model.Monitor.Name, name), model);
        return name;
    }

    internal string Folder(string monitor) => store.PathOf("monitors", Shared.NameRule.Require(monitor, "monitor"));
}
