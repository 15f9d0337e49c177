using System.Diagnostics;

namespace Skerry.Compute;

/// <summary>The seconds of a run by stage. Every moment belongs to exactly one stage, so they add up to the run's time.</summary>
internal sealed class StageClock
{
    private readonly OrderedDictionary<string, double> seconds = [];
    private string current = "prepare";
    private long since = Stopwatch.GetTimestamp();

    /// <summary>The stages so far, in the order in which they began.</summary>
    public OrderedDictionary<string, double> Seconds
    {
        get
        {
            Begin(current);
            return new(seconds);
        }
    }

    /// <summary>Ends the current stage and begins another, or one that has run before.</summary>
    public void Begin(string stage)
    {
        var now = Stopwatch.GetTimestamp();
        seconds[current] = seconds.GetValueOrDefault(current) + Stopwatch.GetElapsedTime(since, now).TotalSeconds;
        current = stage;
        since = now;
    }

    /// <summary>Counts some work to a stage of its own, and then goes back to the current one.</summary>
    public T Count<T>(string stage, Func<T> work)
    {
        var outer = current;
        Begin(stage);
        try
        {
            return work();
        }
        finally
        {
            Begin(outer);
        }
    }
}
