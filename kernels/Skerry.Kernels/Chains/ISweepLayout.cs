namespace Skerry.Kernels;

/// <summary>What the host must know of a sweep to keep its replicas.</summary>
/// <remarks>
/// A replica's state starts with the two values named in <see cref="Replica"/>, which every sweep sets before it ends. Its first
/// <see cref="DrawLength"/> doubles are copied out as a draw, and its first <see cref="SavedLength"/> go into a checkpoint; neither part's
/// layout may depend on the back end. The rest is scratch, on which no later sweep's numbers may depend.
/// </remarks>
internal interface ISweepLayout
{
    /// <summary>How many workers share a job.</summary>
    int Workers { get; }

    int DrawLength { get; }

    int SavedLength { get; }

    int StateLength { get; }
}
