/* SPDX-License-Identifier: BSD-2-Clause */
/* What lighttpd's configure script would find for a static build with glibc and no other library.
 */
#ifndef EXAMPLES_WEB_CONFIG_H
#define EXAMPLES_WEB_CONFIG_H

#define _GNU_SOURCE

#define PACKAGE_NAME        "lighttpd"
#define PACKAGE_VERSION     "1.4"
#define LIGHTTPD_VERSION_ID 0x10400
#define LIBRARY_DIR         "/"
#define LIGHTTPD_STATIC

#define HAVE_CLOCK_GETTIME           1
#define HAVE_EPOLL_CTL               1
#define HAVE_EXPLICIT_BZERO          1
#define HAVE_GETENTROPY              1
#define HAVE_GETRLIMIT               1
#define HAVE_GMTIME_R                1
#define HAVE_INET_PTON               1
#define HAVE_INTTYPES_H              1
#define HAVE_LOCALTIME_R             1
#define HAVE_LSTAT                   1
#define HAVE_MEMPCPY                 1
#define HAVE_PIPE2                   1
#define HAVE_POLL                    1
#define HAVE_POLL_H                  1
#define HAVE_PREAD                   1
#define HAVE_PWRITE                  1
#define HAVE_SENDFILE                1
#define HAVE_SIGACTION               1
#define HAVE_SIGNAL                  1
#define HAVE_SOCKLEN_T               1
#define HAVE_STDINT_H                1
#define HAVE_STRINGS_H               1
#define HAVE_STRUCT_SOCKADDR_STORAGE 1
#define HAVE_STRUCT_TM_GMTOFF        1
#define HAVE_SYS_EPOLL_H             1
#define HAVE_SYS_RESOURCE_H          1
#define HAVE_SYS_SENDFILE_H          1
#define HAVE_SYS_UIO_H               1
#define HAVE_SYS_UN_H                1
#define HAVE_SYS_WAIT_H              1
#define HAVE_TIMEGM                  1
#define HAVE_UNISTD_H                1
#define HAVE_WRITEV                  1

#endif
