using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Pipeline;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Runs;

/// <summary>
/// Takes one job through a workspace to a committed result. After a failure only a run that can be resumed is left behind.
/// </summary>
internal sealed class RunSession(Workspace workspace, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>The provenance of a staged run, in the form of run.json.</summary>
    private const string StartedName = "started.json";

    /// <summary>Makes the job for a table, and fits it from its start.</summary>
    public ClusteringResult Start(Table table, FitOptions options, Provenance source)
    {
        return Engine.Open(table, options, Fit, cancellation);

        ClusteringResult Fit(Study study)
        {
            progress?.Report(new FitProgress("preparing", 0));
            var job = Planner.JobFor(study, options);
            return Start(
                job, study.Machine, source, [job.Origin is { } origin ? SourceFile.Of(origin.Table, source) : DataFile.Of(job.Data)]);
        }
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

        var stored = JobFile.Read(from);
        var source = RunRecord.Read(from, isStaged ? StartedName : RunRecord.Name).Source;
        source.RequireUnchanged();
        Checkpoints.Verify(from);
        var pooled = ResamplesFile.Read(from) is { ArePooled: true } resamples ? resamples : null;
        return Reopen(from, stored, resume.ApplyTo(stored.Options), source, pooled, (job, machine) => isStaged
            ? Finish(job, machine, source, isNew: false, () => Disk.Replace(workspace.Staging, JobFile.Of(job)))
            : Start(job, machine, source, Checkpoints.FilesIn(from).Append(stored.DataName).Select(file => Disk.CopyOf(from, file))));
    }

    /// <summary>Fits the job that runs made apart add up to, from their checkpoints.</summary>
    public ClusteringResult Combine(Combination runs, ResumeOptions resume) => Reopen(
        runs.Folders[0], runs.Job, resume.ApplyTo(runs.Options), runs.Source, ResamplesFile.Pool(runs.Folders),
        (job, machine) => Start(job, machine, runs.Source, runs.Files));

    /// <summary>Stores a result that was fitted in memory. It has no checkpoints.</summary>
    public void Save(ClusteringResult result)
    {
        workspace.DiscardStaging();
        try
        {
            using var machine = new Machine(Device.Cpu, result.Options.Threads);
            Commit(result, machine, new Provenance(), []);
        }
        finally
        {
            DiscardUnlessCommitting();
        }
    }

    private static string DataName(Job job) => job.Origin is null ? DataFile.Name : SourceFile.Name;

    /// <summary>Makes a stored job again, to go on with these options.</summary>
    private ClusteringResult Reopen(
        string folder, JobFile stored, SamplerOptions options, Provenance source, ResampledPartitions? pooled,
        Func<Job, Machine, ClusteringResult> fit)
    {
        var table = stored.HasSource ? SourceFile.Read(folder, source, cancellation) : DataFile.Read(folder);
        return Machine.Run(options.Device, options.Threads, machine =>
        {
            machine.Cancellation = cancellation;
            var job = stored.HasSource
                ? Planner.Again(new Study(table, machine), stored.Asked, options, pooled)
                : new Job(table, stored.Preparation, options);
            return fit(job, machine);
        });
    }

    /// <summary>Fits a job whose data, and perhaps checkpoints from other folders, are these files.</summary>
    private ClusteringResult Start(Job job, Machine machine, Provenance source, IEnumerable<Output> files)
    {
        workspace.DiscardStaging();
        return Finish(job, machine, source, isNew: true, () =>
        {
            if (job.Options is SamplerOptions)
            {
                machine.Stages.Begin("write");
                foreach (var output in files.Append(new RunRecord(source, "", 0, []).ToOutput(StartedName)))
                {
                    Disk.Write(workspace.Staging, output, durable: true);
                }

                // The job file goes last: a folder that has one can be resumed.
                Disk.Replace(workspace.Staging, JobFile.Of(job));
            }
        });
    }

    private ClusteringResult Finish(Job job, Machine machine, Provenance source, bool isNew, Action stage)
    {
        Checkpoints? checkpoints = null;
        try
        {
            stage();
            checkpoints = job.Options is SamplerOptions sampling ? new Checkpoints(workspace.Staging, DataName(job), sampling) : null;
            var result = Engine.Run(job, machine, checkpoints, progress);
            Commit(result, machine, source, checkpoints is null ? [] : [DataName(job), JobFile.Name, .. checkpoints.Kept]);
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

    /// <summary>Writes the result beside the files that are staged already.</summary>
    private void Commit(ClusteringResult result, Machine machine, Provenance source, string[] staged)
    {
        progress?.Report(new FitProgress("writing", 0));
        machine.Stages.Begin("write");
        var outputs = ResultFiles.Of(result).Append(DataFile.Of(result)).Where(output => !staged.Contains(output.Path)).ToList();
        var replaces = workspace.HasResult;
        var small = outputs.FindAll(output => output.Shared is null);
        machine.Cpu.Pool.For(small.Count, i => Disk.Write(workspace.Staging, small[i], durable: replaces));
        foreach (var large in outputs.Where(output => output.Shared is not null))
        {
            Disk.Write(workspace.Staging, large.Shared!(machine.Cpu.Pool), durable: replaces);
        }

        string[] files = [.. staged.Concat(outputs.Select(output => output.Path)).Order(StringComparer.Ordinal)];
        workspace.Commit(new RunRecord(source, result.Device, machine.Cpu.Pool.Threads, files)
        {
            Stages = machine.Stages.Seconds,
            KernelSeconds = machine.KernelSeconds,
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
