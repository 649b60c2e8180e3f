#include "petsc/traffic.h"

#include <mpi.h>

static reductions total;

static void count_reduction(int count, MPI_Datatype datatype)
{
    int size = 0;
    PMPI_Type_size(datatype, &size);
    total.count++;
    total.bytes += (int64_t)count * size;
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
    count_reduction(count, datatype);
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Iallreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                   MPI_Comm comm, MPI_Request *request)
{
    count_reduction(count, datatype);
    return PMPI_Iallreduce(sendbuf, recvbuf, count, datatype, op, comm, request);
}

reductions reductions_so_far(void)
{
    return total;
}
