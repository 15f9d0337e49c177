using Skerry.Preparing;

namespace Skerry.Results;

/// <summary>What a result keeps of the fit that made it.</summary>
/// <param name="Options">With their defaults filled in.</param>
/// <param name="Data">The prepared table.</param>
/// <param name="Preparation">How it was prepared.</param>
/// <param name="Device">Where the hot loops ran.</param>
/// <param name="Warnings">The fit's own list, which grows until its last stage ends.</param>
internal sealed record FitRecord(FitOptions Options, Table Data, Preparation Preparation, string Device, List<string> Warnings);
