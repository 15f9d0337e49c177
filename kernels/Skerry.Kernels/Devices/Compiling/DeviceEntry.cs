using ILGPU;
using ILGPU.Algorithms;

namespace Skerry.Kernels;

/// <summary>The steps of one launch, and how its thread groups map to jobs.</summary>
internal readonly record struct Schedule(int FirstStep, int EndStep, int GroupsPerJob, int GroupSize, int FirstJob = 0)
{
    /// <summary>A team's group is rounded up to a multiple of this.</summary>
    public const int Warp = 32;

    /// <summary>
    /// A team that fits in one thread group runs all its steps in one launch, with a barrier after each. A larger team takes a launch
    /// for each step, since only the end of a launch orders different groups.
    /// </summary>
    public static IEnumerable<Schedule> For(int workers, int steps, int largestGroup)
    {
        var groups = XMath.DivRoundUp(workers, largestGroup);
        return groups == 1
            ? [new Schedule(0, steps, 1, Math.Min(largestGroup, Warp * XMath.DivRoundUp(workers, Warp)))]
            : Enumerable.Range(0, steps).Select(step => new Schedule(step, step + 1, groups, largestGroup));
    }
}

/// <summary>The one entry point that ILGPU compiles, once for each kernel.</summary>
internal static class DeviceEntry
{
    /// <summary>The bytes of the arguments, as OpenCL passes them: each buffer is a pointer, an offset and a length.</summary>
    public static int ArgumentBytes<TKernel>()
        where TKernel : unmanaged, IKernel => Unsafe.SizeOf<(TKernel, Schedule)>() + (3 * 3 * sizeof(long));

    public static void Run<TKernel>(
        TKernel kernel, Schedule schedule, ArrayView<double> input, ArrayView<double> state, ArrayView<double> output)
        where TKernel : unmanaged, IKernel
    {
        var job = schedule.FirstJob + (Grid.IdxX / schedule.GroupsPerJob);
        var team = new Team((Grid.IdxX % schedule.GroupsPerJob * Group.DimX) + Group.IdxX, kernel.Workers);
        for (var step = schedule.FirstStep; step < schedule.EndStep; step++)
        {
            if (team.Rank < team.Size)
            {
                kernel.Run<Scalar, DeviceMemory>(job, step, team, new(input, 0), new(state, 0), new(output, 0));
            }

            Intrinsics.Barrier();
        }
    }
}
