namespace Skerry.Kernels;

/// <summary>Runs the jobs of one launch of a group kernel, each on the thread that calls.</summary>
internal sealed class CpuGroupLaunch<TKernel, TDouble, TSingle>(TKernel kernel, HostMemory[] windows)
    where TKernel : unmanaged, IGroupKernel
    where TDouble : struct, ILane<TDouble>
    where TSingle : struct, ISingleLane<TSingle>
{
    [MethodImpl(Hot)]
    public void Run(int job)
    {
        var local = kernel;
        var shared = ThreadScratch.Take(local.SharedLength);
        var buffers = new Buffers<HostMemory>(
            shared, windows[0], windows[1], windows[2], windows[3], windows[4], windows[5], windows[6], windows[7]);
        local.Run<TDouble, TSingle, LoneWorker, HostMemory>(job, default, buffers);
    }
}
