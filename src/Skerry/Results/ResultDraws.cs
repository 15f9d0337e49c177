namespace Skerry.Results;

/// <summary>A sampler's draws, which become a file in Stan's CSV format for each chain and one plain table of all.</summary>
/// <param name="Path">The folder of the files.</param>
/// <param name="Model">The model's name.</param>
/// <param name="Options">How the chains were run.</param>
/// <param name="Chains">Their relabelled draws.</param>
/// <param name="Quantities">Each value's name, such as mu.2.3, and how it is taken from a draw.</param>
internal sealed record ResultDraws(
    string Path, string Model, SamplerOptions Options, IReadOnlyList<Chain> Chains,
        IReadOnlyList<(string Name, Func<Draw, double> Of)> Quantities)
    : ResultFile(Path);
