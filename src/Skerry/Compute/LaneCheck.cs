using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>
/// Every lane operation, elementary function and distribution, so that a fault in one is told apart from a fault in a model.
/// </summary>
/// <param name="name">The check's name.</param>
/// <param name="workers">The team on a device.</param>
internal abstract class LaneCheck(string name, int workers) : IKernelCheck
{
    private const int Jobs = 2;

    public string Name => name;

    public double[] Run(Backend backend)
    {
        // A little longer than the team, so that some workers go round twice.
        var length = Lane.Pad(workers + 9);
        using var input = backend.Upload([.. Enumerable.Range(0, length).Select(i => (60.0 * i / length) - 30)]);
        using var state = backend.Allocate(Jobs * length);
        using var output = backend.Allocate(Jobs * length * LaneProbe.Rows);
        backend.Run(new LaneProbe(backend.TeamSize(workers), length, seed: -0x0123_4567_89AB_CDEF), Jobs, input, state, output);
        return output.ToArray();
    }

    /// <summary>One thread group with idle threads, and barriers between the steps.</summary>
    internal sealed class OneLaunch() : LaneCheck("lane maths and random numbers, in one launch", workers: 50);

    /// <summary>Several groups to a job.</summary>
    internal sealed class LaunchPerStep() : LaneCheck("lane maths and random numbers, a launch a step", workers: 300);
}
