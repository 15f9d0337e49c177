using Skerry.Reading;

namespace Skerry.Runs;

/// <summary>Where a run came from. It goes into run.json, as it may differ between equal runs.</summary>
/// <param name="Command">The command line; null for a run made through the library.</param>
/// <param name="Input">The full path of the data file, if there was one.</param>
/// <param name="InputSha256">Its hash.</param>
/// <param name="ReadSeconds">How long it took to read.</param>
internal sealed record Provenance(string? Command = null, string? Input = null, string? InputSha256 = null, double ReadSeconds = 0)
{
    private readonly string? knownHash = InputSha256;

    /// <summary>How long the program took to start.</summary>
    public double StartSeconds { get; init; }

    /// <summary>How the input was read; null once the run is stored.</summary>
    public ReadOptions? Reading { get; init; }

    /// <summary>Waits for the hash, if it is still being computed.</summary>
    public string? InputSha256 => PendingHash is null ? knownHash : PendingHash.GetAwaiter().GetResult();

    /// <summary>The hash of a new run's input, which is computed beside the run and needed only for its record.</summary>
    public Task<string>? PendingHash { get; init; }

    /// <summary>
    /// A run goes on from its own copy of the data, so an input that has gone is no obstacle; one that now differs would mislead.
    /// </summary>
    public void RequireUnchanged()
    {
        if (Input is not null && InputSha256 is not null && Path.Exists(Input)
            && (!InputHash.CanHash(Input) || InputHash.Of(Input) != InputSha256))
        {
            throw SkerryException.Input($"The input {Input} has changed since this run began. Start a new run on it, "
                + "or move it aside to go on with the data as they were.");
        }
    }
}
