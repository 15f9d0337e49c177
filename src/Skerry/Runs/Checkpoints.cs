namespace Skerry.Runs;

/// <summary>A file for each chain of each candidate, with its state and its draws so far. Random numbers need no saving.</summary>
/// <param name="folder">A folder that holds the run's data file.</param>
/// <param name="dataName">Its file of data, to which the checkpoints are tied.</param>
/// <param name="options">The run's options.</param>
internal sealed class Checkpoints(string folder, string dataName, SamplerOptions options) : IChainStore
{
    public const string Folder = "state/checkpoints";

    private const string Tag = "SKERRYCK";

    private readonly uint dataSeal = SealedFile.Seal(Path.Combine(folder, dataName));
    private string chosen = "";

    public bool HasSaved { get; private set; }

    /// <summary>
    /// The files that a finished run keeps. A search over K drops the losers, which can be sampled again to the same bytes;
    /// a run that looks like a part of a larger one keeps all, since another candidate may win once the parts are combined.
    /// </summary>
    public IEnumerable<string> Kept
    {
        get
        {
            var isPart = options.Clusters is { IsSingle: true } || options.ChainId > 1 || options.Chains < 4;
            return FilesIn(folder).Where(file => isPart || file.StartsWith($"{Folder}/{chosen}.chain-", StringComparison.Ordinal));
        }
    }

    public static IEnumerable<string> FilesIn(string folder) => !Directory.Exists(Path.Combine(folder, Folder)) ? []
        : Directory.EnumerateFiles(Path.Combine(folder, Folder), "*.chain-*.bin")
            .Select(file => $"{Folder}/{Path.GetFileName(file)}").Order(StringComparer.Ordinal);

    /// <summary>Checks every checkpoint of a folder before any is copied or any time is spent.</summary>
    public static void Verify(string folder)
    {
        foreach (var file in FilesIn(folder))
        {
            SealedFile.Read(
                Path.Combine(folder, file), Tag, _ => 0, "Delete this checkpoint to have its chain sampled again from the start.");
        }
    }

    public Chain? Load(string candidate, int chain)
    {
        var path = Path.Combine(folder, Name(candidate, chain));
        return !File.Exists(path) ? null : SealedFile.Read(path, Tag, reader =>
        {
            var owner =
                (reader.ReadUInt32(), reader.ReadInt64(), reader.ReadInt32(), reader.ReadString(), reader.ReadInt32(), reader.ReadInt32());
            if (owner != (dataSeal, options.Seed, options.BurnIn, candidate, chain, options.Temperatures))
            {
                throw SkerryException.Input(
                    $"{Name(candidate, chain)} is the checkpoint of another run: its data, seed or settings differ.");
            }

            return new Chain(chain, options.Temperatures!.Value, reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<double>(),
                reader.ReadList(() => new Draw(reader.ReadArray<double>(), reader.ReadArray<byte>(), reader.ReadArray<float>())));
        });
    }

    public void Save(string candidate, Chain chain)
    {
        Disk.Replace(folder, new Output(Name(candidate, chain.Number), stream => SealedFile.Write(stream, Tag, writer =>
        {
            writer.Write(dataSeal);
            writer.Write(options.Seed);
            writer.Write(options.BurnIn!.Value);
            writer.Write(candidate);
            writer.Write(chain.Number);
            writer.Write(chain.Rungs);
            writer.Write(chain.Sweeps);
            writer.Write(chain.Thin);
            writer.WriteArray(chain.State);
            writer.WriteList(chain.Draws, draw =>
            {
                writer.WriteArray(draw.Values);
                writer.WriteArray(draw.Labels);
                writer.WriteArray(draw.Extra);
            });
        })));
        HasSaved = true;
    }

    public void Choose(string candidate) => chosen = candidate;

    private static string Name(string candidate, int chain) => Text.Invariant($"{Folder}/{candidate}.chain-{chain}.bin");
}
