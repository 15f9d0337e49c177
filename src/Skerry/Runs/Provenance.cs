using System.Security.Cryptography;

namespace Skerry.Runs;

/// <summary>Where a run came from. It goes into run.json, as it may differ between equal runs.</summary>
/// <param name="Command">The command line; null for a run made through the library.</param>
/// <param name="Input">The full path of the data file, if there was one.</param>
/// <param name="InputSha256">Its hash.</param>
/// <param name="ReadSeconds">How long it took to read.</param>
internal sealed record Provenance(string? Command = null, string? Input = null, string? InputSha256 = null, double ReadSeconds = 0)
{
    /// <summary>Null for what is not a plain file, such as a pipe, which can be read only once.</summary>
    public static string? Hash(string path)
    {
        if (!File.Exists(path)
            || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is not FileInfo { Exists: true, Length: > 0 })
        {
            return null;
        }

        using var stream = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    /// <summary>
    /// A run goes on from its own copy of the data, so an input that has gone is no obstacle; one that now differs would mislead.
    /// </summary>
    public void RequireUnchanged()
    {
        if (Input is not null && InputSha256 is not null && File.Exists(Input) && Hash(Input) != InputSha256)
        {
            throw SkerryException.Input($"The input {Input} has changed since this run began. Start a new run on it, "
                + "or move it aside to go on with the data as they were.");
        }
    }
}
