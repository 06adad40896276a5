using Bptf.Storage.Status;
using Microsoft.Extensions.Caching.Memory;

namespace Bptf.Web.Queries;

/// <summary>What was read from files, for as long as they stay the same and are asked for, in bounded memory.</summary>
internal sealed class FileCache : IDisposable
{
    private const long MostBytes = 256 << 20;

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = MostBytes });

    /// <param name="bytes">Roughly how much memory a value takes.</param>
    public Task<T> GetAsync<T>(string path, Func<Task<T>> read, Func<T, long> bytes) =>
        GetAsync(path, FileStamp.Of(path), read, bytes);

    /// <param name="version">Differs whenever any of the files that the value comes from has changed.</param>
    public async Task<T> GetAsync<T>(string key, object version, Func<Task<T>> read, Func<T, long> bytes)
    {
        if (_cache.Get(key) is Entry<T> known && known.Version.Equals(version))
        {
            return known.Value;
        }

        var value = await read();
        _cache.Set(key, new Entry<T>(version, value), new MemoryCacheEntryOptions
        {
            Size = bytes(value),
            SlidingExpiration = TimeSpan.FromMinutes(10),
        });
        return value;
    }

    public void Dispose() => _cache.Dispose();

    private sealed record Entry<T>(object Version, T Value);
}
