/* SPDX-License-Identifier: BSD-2-Clause */
/* What erofs-utils' configure script would find on Debian, with no optional library. */
#define PACKAGE_VERSION      "for DORAMI"
#define EROFS_MAX_BLOCK_SIZE 4096

#define HAVE_FSTATFS             1
#define HAVE_LINUX_FS_H          1
#define HAVE_LINUX_TYPES_H       1
#define HAVE_LINUX_XATTR_H       1
#define HAVE_LSEEK64             1
#define HAVE_MEMRCHR             1
#define HAVE_PREAD64             1
#define HAVE_PWRITE64            1
#define HAVE_STRUCT_STAT_ST_ATIM 1
#define HAVE_SYSCONF             1
#define HAVE_SYS_IOCTL_H         1
#define HAVE_SYS_RANDOM_H        1
#define HAVE_SYS_STATFS_H        1
#define HAVE_SYS_SYSMACROS_H     1
#define HAVE_UNISTD_H            1
