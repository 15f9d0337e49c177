using Skerry.Runs;

namespace Skerry;

/// <summary>
/// Results on disk, as the <c>skerry</c> command writes them. A folder is locked while it is written, and an earlier result in it
/// stays whole until the new one is. Every method throws <see cref="SkerryException"/> with the cause when it cannot do its job.
/// </summary>
public static class RunFolder
{
    /// <summary>
    /// Fits the model that the options belong to, into a folder. A sampler leaves checkpoints, so a stopped run can be resumed.
    /// </summary>
    /// <param name="path">A new or empty folder.</param>
    /// <param name="table">The data.</param>
    /// <param name="options">The model and its settings.</param>
    /// <param name="force">Whether to replace Skerry's own files in a folder that is in use.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="cancellation">Stops the fit, after a last checkpoint.</param>
    public static ClusteringResult Fit(
        string path, Table table, FitOptions options, bool force = false,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var workspace = Workspace.Claim(path, force);
        return new RunSession(workspace, progress, cancellation).Start(table, options, new Provenance());
    }

    /// <summary>Stores a result that was fitted in memory. It can be reported on and predicted from, but not resumed.</summary>
    public static void Save(string path, ClusteringResult result, bool force = false)
    {
        ArgumentNullException.ThrowIfNull(result);
        using var workspace = Workspace.Claim(path, force);
        new RunSession(workspace, null, default).Save(result);
    }

    /// <summary>Continues a stopped run, or lengthens a finished one, to the bytes that an unbroken run would have written.</summary>
    public static ClusteringResult Resume(
        string path, ResumeOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var workspace = Workspace.Open(path);
        return new RunSession(workspace, progress, cancellation).Resume(options ?? new ResumeOptions());
    }

    /// <summary>
    /// Joins finished runs that differ only in their chains or numbers of clusters, into the result of one run of them all.
    /// </summary>
    public static ClusteringResult Combine(
        string path, IReadOnlyList<string> runs, ResumeOptions? options = null, bool force = false,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(runs);
        var combination = Combination.Of(runs);
        using var workspace = Workspace.Claim(path, force);
        return new RunSession(workspace, progress, cancellation).Combine(combination, options ?? new ResumeOptions());
    }

    /// <summary>Reads the model of a run folder, or a model.json on its own.</summary>
    public static ClusterModel LoadModel(string path)
    {
        if (File.Exists(path))
        {
            return ModelFile.Read(path);
        }

        if (!File.Exists(Path.Combine(path, ModelFile.Name)))
        {
            StoredRun.RequireFinished(path);
        }

        return ModelFile.Read(Path.Combine(path, ModelFile.Name));
    }
}
