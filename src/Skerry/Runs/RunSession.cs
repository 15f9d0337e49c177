using System.Diagnostics;
using Skerry.Fitting;
using Skerry.Kernels;

namespace Skerry.Runs;

/// <summary>
/// Takes one job through a workspace to a committed result. After a failure only a run that can be resumed is left behind.
/// </summary>
internal sealed class RunSession(Workspace workspace, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>The provenance of a staged run, in the form of run.json.</summary>
    private const string StartedName = "started.json";

    /// <summary>Fits a job from its start, or from checkpoints that other folders hold.</summary>
    public ClusteringResult Start(Job job, Provenance source, params IEnumerable<Output> checkpoints)
    {
        workspace.DiscardStaging();
        return Finish(job, source, isNew: true, () =>
        {
            if (job.Options is SamplerOptions)
            {
                var started = new RunRecord(source, "", 0, 0, []).ToOutput(StartedName);
                foreach (var output in checkpoints.Append(DataFile.Of(job.Data)).Append(started))
                {
                    Disk.Write(workspace.Staging, output, durable: true);
                }

                // The job file goes last: a folder that has one can be resumed.
                Disk.Replace(workspace.Staging, JobFile.Of(job));
            }
        });
    }

    /// <summary>Continues the folder's unfinished run or, if it has none, its finished one.</summary>
    public ClusteringResult Resume(ResumeOptions resume)
    {
        var isStaged = JobFile.Exists(workspace.Staging);
        var from = isStaged ? workspace.Staging : workspace.Root;
        if (!JobFile.Exists(from))
        {
            throw SkerryException.Input(workspace.HasResult
                ? $"{workspace.Root} holds a finished run without chains, so there is nothing to continue."
                : $"{workspace.Root} holds no run to continue. If one was stopped before it began to sample, start it again with --force.");
        }

        var job = JobFile.Read(from);
        var source = RunRecord.Read(from, isStaged ? StartedName : RunRecord.Name).Source;
        source.RequireUnchanged();
        Checkpoints.Verify(from);
        job = job with { Options = resume.ApplyTo((SamplerOptions)job.Options) };
        return isStaged
            ? Finish(job, source, isNew: false, () => Disk.Replace(workspace.Staging, JobFile.Of(job)))
            : Start(job, source, Checkpoints.FilesIn(from).Select(file => Disk.CopyOf(from, file)));
    }

    /// <summary>Stores a result that was fitted in memory. It has no checkpoints.</summary>
    public void Save(ClusteringResult result)
    {
        workspace.DiscardStaging();
        try
        {
            Commit(result, new RunRecord(new Provenance(), result.Device, Threads(result.Options), 0, []));
        }
        finally
        {
            DiscardUnlessCommitting();
        }
    }

    private static int Threads(FitOptions options) => options.Threads ?? Environment.ProcessorCount;

    private ClusteringResult Finish(Job job, Provenance source, bool isNew, Action stage)
    {
        Checkpoints? checkpoints = null;
        try
        {
            stage();
            checkpoints = job.Options is SamplerOptions sampling ? new Checkpoints(workspace.Staging, sampling) : null;
            var clock = Stopwatch.StartNew();
            var result = Engine.Run(job, checkpoints, progress, cancellation);
            Commit(result, new RunRecord(source, result.Device, Threads(job.Options), clock.Elapsed.TotalSeconds,
                checkpoints is null ? [] : [DataFile.Name, JobFile.Name, .. checkpoints.Kept]));
            return result;
        }
        catch (Exception failure)
        {
            var canResume = checkpoints is not null && (checkpoints.HasSaved || failure is OperationCanceledException);
            if (isNew && !canResume)
            {
                DiscardUnlessCommitting();
            }

            throw;
        }
    }

    /// <summary>Writes the result beside the files that the record lists as staged already.</summary>
    private void Commit(ClusteringResult result, RunRecord record)
    {
        progress?.Report(new FitProgress("writing", 0));
        var clock = Stopwatch.StartNew();
        var outputs = ResultFiles.Of(result).Append(DataFile.Of(result.Data)).Where(output => !record.Files.Contains(output.Path)).ToList();
        using (var pool = new WorkerPool(record.Threads))
        {
            var replaces = workspace.HasResult;
            pool.For(outputs.Count, i => Disk.Write(workspace.Staging, outputs[i], durable: replaces));
        }

        workspace.Commit(record with
        {
            Files = [.. record.Files.Concat(outputs.Select(output => output.Path)).Order(StringComparer.Ordinal)],
            WriteSeconds = clock.Elapsed.TotalSeconds,
        });
    }

    private void DiscardUnlessCommitting()
    {
        if (!File.Exists(Path.Combine(workspace.Staging, RunRecord.Name)))
        {
            workspace.DiscardStaging();
        }
    }
}
